import { readFileSync } from 'node:fs';
import avro, { type Type } from 'avsc';
import { packageFile } from '../package-file.ts';
import { fingerprintOf } from './fingerprint.ts';
import { singleObjectFrame } from './framing.ts';

export interface Schema {
  readonly text: string;
  readonly type: Type;
  /** Without its namespace. */
  readonly name: string;
  /** Starts a record of this schema in single-object encoding. */
  readonly frame: Buffer;
}

/** Throws if the text is no Avro schema. */
export function parseSchema(text: string): Schema {
  const type = avro.Type.forSchema(JSON.parse(text), { omitRecordMethods: true });
  const name = (type.name ?? type.typeName).replace(/.*\./, '');
  return { text, type, name, frame: singleObjectFrame(fingerprintOf(type)) };
}

const shipped = new Map<string, Schema>();

/** One of the package's own: `prediction` is schemas/prediction.avsc. */
export function shippedSchema(file: string): Schema {
  const schema = shipped.get(file) ?? parseSchema(readFileSync(packageFile(`schemas/${file}.avsc`), 'utf8'));
  shipped.set(file, schema);
  return schema;
}
