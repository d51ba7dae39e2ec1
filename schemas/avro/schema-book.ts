import { confluentFrame, frameKey } from './framing.ts';
import type { Schema, WriterSchema } from './schema.ts';

/** The writers' schemas that one connection knows, by the frame that their records start with. */
export class SchemaBook {
  readonly #byFrame = new Map<string, WriterSchema>();
  readonly #whyUnknown = new Map<number, string>();
  readonly #registryFrames = new Map<Schema, Buffer>();

  /** Makes a schema's records readable: by its fingerprint, and by a registry's id if it has one. */
  learn(schema: WriterSchema, registryId: number | null = null): void {
    this.#byFrame.set(frameKey(schema.frame), schema);
    if (registryId !== null) this.#byFrame.set(frameKey(confluentFrame(registryId)), schema);
  }

  /** Why a registry's id could not be learned: the message with which its records are refused. */
  explain(registryId: number, why: string): void {
    this.#whyUnknown.set(registryId, why);
  }

  whyUnknown(registryId: number): string | undefined {
    return this.#whyUnknown.get(registryId);
  }

  /** From now on, records of this schema are written in Confluent's framing. */
  writeAs(schema: Schema, registryId: number): void {
    this.learn(schema, registryId);
    this.#registryFrames.set(schema, confluentFrame(registryId));
  }

  frameOf(schema: Schema): Buffer {
    return this.#registryFrames.get(schema) ?? schema.frame;
  }

  writerOf(record: Buffer): WriterSchema | undefined {
    return this.#byFrame.get(frameKey(record));
  }
}
