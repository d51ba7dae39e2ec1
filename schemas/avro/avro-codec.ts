import type { Codec, ValueWriter } from '../codec.ts';
import { type DirectReads, RecordReader } from './record-reader.ts';
import { type Schema, shippedSchema } from './schema.ts';
import type { SchemaBook } from './schema-book.ts';

const framed = (book: SchemaBook, schema: Schema, value: unknown): Buffer =>
  Buffer.concat([book.frameOf(schema), schema.type.toBuffer(value)]);

/** For a topic with one kind of record. `file` names its schema: `prediction` is schemas/prediction.avsc. */
export function avroCodec<Value>(book: SchemaBook, file: string, directReads?: DirectReads): Codec<Value> {
  const schema = shippedSchema(file);
  const reader = new RecordReader(book, [schema], directReads);
  return {
    encode: (value) => framed(book, schema, value),
    decode: (bytes) => reader.read(bytes) as Value,
  };
}

/** As `avroCodec`. `write` gives the same bytes as `encode`, by `writeFields`. */
export function writingAvroCodec<Value>(
  book: SchemaBook,
  file: string,
  writeFields: ValueWriter<Value>['write'],
  directReads: DirectReads,
): Codec<Value> & ValueWriter<Value> {
  const schema = shippedSchema(file);
  return {
    ...avroCodec<Value>(book, file, directReads),
    write(value, to) {
      to.raw(book.frameOf(schema));
      writeFields(value, to);
    },
  };
}

/** For a topic with several kinds of record, each with its schema's name as its `type`. */
export function taggedAvroCodec<Value extends { readonly type: string }>(
  book: SchemaBook,
  files: readonly string[],
  directReads?: DirectReads,
): Codec<Value> {
  const schemas = files.map(shippedSchema);
  const byName = Object.fromEntries(schemas.map((schema) => [schema.name, schema]));
  const reader = new RecordReader(book, schemas, directReads);
  return {
    encode: (value) => framed(book, byName[value.type], value),
    decode: (bytes) => reader.read(bytes) as Value,
  };
}
