import type { Codec } from '../codec.ts';
import { RecordReader } from './record-reader.ts';
import { writeRecord } from './record-writer.ts';
import { shippedSchema } from './schema.ts';
import type { SchemaBook } from './schema-book.ts';

/** For a topic with one kind of record. `file` names its schema: `prediction` is schemas/prediction.avsc. */
export function avroCodec<Value>(book: SchemaBook, file: string): Codec<Value> {
  const schema = shippedSchema(file);
  const reader = new RecordReader(book, [schema]);
  return {
    encode: (value) => writeRecord(book.frameOf(schema), schema.type, value),
    decode: (bytes) => reader.read(bytes) as Value,
  };
}

/** For a topic with several kinds of record, each with its schema's name as its `type`. */
export function taggedAvroCodec<Value extends { readonly type: string }>(
  book: SchemaBook,
  files: readonly string[],
): Codec<Value> {
  const schemas = files.map(shippedSchema);
  const byName = Object.fromEntries(schemas.map((schema) => [schema.name, schema]));
  const reader = new RecordReader(book, schemas);
  return {
    encode(value) {
      const schema = byName[value.type];
      return writeRecord(book.frameOf(schema), schema.type, value);
    },
    decode: (bytes) => reader.read(bytes) as Value,
  };
}
