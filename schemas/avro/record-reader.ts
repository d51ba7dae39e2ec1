import { DecodeError } from '../codec.ts';
import { ByteReader } from './byte-reader.ts';
import { frameLength, hasFrame, registryIdOf } from './framing.ts';
import { type Read, resolvedRead } from './resolution.ts';
import type { Schema, WriterSchema } from './schema.ts';
import type { SchemaBook } from './schema-book.ts';

/** By a schema's name: a faster way to read what that very schema wrote. */
export type DirectReads = Readonly<Record<string, Read | undefined>>;

/** How to read what one writer's schema wrote. */
interface Reading {
  readonly frame: Buffer;
  readonly read: Read;
  readonly readDirectly: Read | undefined;
}

/** Reads framed records, written by any compatible schema in the book, as one of a topic's own schemas. */
export class RecordReader {
  readonly #book: SchemaBook;
  readonly #schemas: readonly Schema[];
  readonly #directReads: DirectReads;
  readonly #readings: Reading[] = [];

  constructor(book: SchemaBook, schemas: readonly Schema[], directReads: DirectReads = {}) {
    this.#directReads = directReads;
    this.#book = book;
    this.#schemas = schemas;
    for (const schema of schemas) book.learn(schema);
  }

  /** Where the topic has several kinds of record, the result's `type` is its schema's name. */
  read(bytes: Buffer | null): unknown {
    if (bytes === null) throw new DecodeError('tombstone', 'The record has no value.');
    const { frame, read, readDirectly } = this.#readingOf(bytes);
    try {
      if (readDirectly) return readWhole(readDirectly, new ByteReader(bytes, frame.length));
    } catch {
      // The general way refuses it too, and can name the field.
    }
    return readWhole(read, new ByteReader(bytes, frame.length));
  }

  #readingOf(bytes: Buffer): Reading {
    for (const reading of this.#readings) if (hasFrame(bytes, reading.frame)) return reading;
    const writer = this.#book.writerOf(bytes);
    if (writer === undefined) throw unknownFrame(bytes, this.#book);
    const reading = { frame: Buffer.from(bytes.subarray(0, frameLength(bytes))), ...this.#resolve(writer) };
    this.#readings.push(reading);
    return reading;
  }

  #resolve(writer: WriterSchema): Omit<Reading, 'frame'> {
    const own = this.#schemas.find(({ frame }) => frame.equals(writer.frame));
    const types = this.#schemas.map(({ type }) => type);
    return { read: resolvedRead(writer.layout, types), readDirectly: own && this.#directReads[own.name] };
  }
}

function readWhole(read: Read, from: ByteReader): unknown {
  const value = read(from);
  from.expectEnd();
  return value;
}

export function unknownFrame(bytes: Buffer, book: SchemaBook): DecodeError {
  if (frameLength(bytes) === 0) {
    const start = bytes.length === 0 ? 'is empty' : `starts with ${bytes.toString('hex', 0, 4)}`;
    return new DecodeError('unknown_format', `The record ${start}, where Avro starts with c301 or 00.`);
  }
  const id = registryIdOf(bytes);
  return new DecodeError(
    'unknown_schema',
    id === null
      ? `No schema has the fingerprint ${bytes.toString('hex', 2, 10)}. Publish the writer's to the schemas topic first.`
      : (book.whyUnknown(id) ??
          `No schema has the registry id ${id}. Give --schema-registry the registry that the writer uses.`),
  );
}
