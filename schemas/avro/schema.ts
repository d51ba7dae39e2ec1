import { readFileSync } from 'node:fs';
import avro, { type Type } from 'avsc';
import { packageFile } from '../package-file.ts';
import { fingerprintOf } from './fingerprint.ts';
import { singleObjectFrame } from './framing.ts';
import { canonicalForm, type Layout, layoutOf, unqualified } from './layout.ts';

/** What is needed of a schema to read the records that it wrote. */
export interface WriterSchema {
  readonly layout: Layout;
  /** Starts a record of this schema in single-object encoding. */
  readonly frame: Buffer;
}

/** A schema that we write with, or read into. */
export interface Schema extends WriterSchema {
  readonly text: string;
  readonly type: Type;
  /** Without its namespace. */
  readonly name: string;
}

/** Throws if the text is no Avro schema. */
export function parseWriterSchema(text: string): WriterSchema {
  const layout = layoutOf(JSON.parse(text));
  return { layout, frame: singleObjectFrame(fingerprintOf(canonicalForm(layout))) };
}

export function parseSchema(text: string): Schema {
  const type = avro.Type.forSchema(JSON.parse(text), { omitRecordMethods: true });
  return { ...parseWriterSchema(text), text, type, name: unqualified(type.name ?? type.typeName) };
}

const shipped = new Map<string, Schema>();

/** One of the package's own: `prediction` is schemas/prediction.avsc. */
export function shippedSchema(file: string): Schema {
  const schema = shipped.get(file) ?? parseSchema(readFileSync(packageFile(`schemas/${file}.avsc`), 'utf8'));
  shipped.set(file, schema);
  return schema;
}
