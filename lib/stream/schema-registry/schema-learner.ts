import { frameKey, frameLength, hasFrame, registryIdOf } from '../../../schemas/avro/framing.ts';
import { parseWriterSchema } from '../../../schemas/avro/schema.ts';
import type { SchemaBook } from '../../../schemas/avro/schema-book.ts';
import { LIMITS } from '../../../schemas/limits.ts';
import { messageOf } from '../../base/errors/tripcast-error.ts';
import type { RegistryClient } from './registry-client.ts';

export interface SchemaSources {
  readonly registry: RegistryClient | null;
  /** Every value of the schemas topic. */
  readonly readPublished: (() => Promise<readonly (Buffer | null)[]>) | null;
}

/** Looks up the writers' schemas that a batch needs, so that decoding itself can be synchronous. */
export class SchemaLearner {
  readonly #book: SchemaBook;
  readonly #sources: SchemaSources;
  readonly #knownFrames: Buffer[] = [];
  readonly #published = new Set<string>();

  constructor(book: SchemaBook, sources: SchemaSources) {
    this.#book = book;
    this.#sources = sources;
  }

  /** A schema that is not found is looked for again with the next batch: it may have been added by then. */
  async learn(values: readonly (Buffer | null)[]): Promise<void> {
    const strangers = new Map<string, number | null>();
    for (const value of values) {
      if (value !== null && this.#isStranger(value)) strangers.set(frameKey(value), registryIdOf(value));
    }
    const ids = [...strangers.values()];
    if (ids.includes(null)) await this.#learnPublished();
    for (const id of ids) if (id !== null) await this.#learnRegistered(id);
  }

  #isStranger(value: Buffer): boolean {
    for (const frame of this.#knownFrames) if (hasFrame(value, frame)) return false;
    if (frameLength(value) === 0) return false;
    if (this.#book.writerOf(value) === undefined) return true;
    this.#knownFrames.push(Buffer.from(value.subarray(0, frameLength(value))));
    return false;
  }

  async #learnPublished(): Promise<void> {
    for (const value of (await this.#sources.readPublished?.()) ?? []) {
      const text = value?.toString().trim();
      if (text === undefined || this.#published.has(text)) continue;
      this.#published.add(text);
      this.#add(text, null);
    }
  }

  async #learnRegistered(id: number): Promise<void> {
    const found = await this.#sources.registry?.schemaById(id);
    if (!found) return;
    if ('problem' in found) return this.#book.explain(id, found.problem);
    const flaw = this.#add(found.schema, id);
    if (flaw === null) return;
    this.#book.explain(
      id,
      `The registry's schema ${id} cannot be used: ${flaw}. Register a whole Avro schema, with no references.`,
    );
  }

  /** Gives what is wrong with a text that is no schema. Each record that names one is rejected, and is seen there. */
  #add(text: string, registryId: number | null): string | null {
    if (text.length > LIMITS.recordBytes) return `it has over ${LIMITS.recordBytes} characters`;
    try {
      this.#book.learn(parseWriterSchema(text), registryId);
      return null;
    } catch (error) {
      return error instanceof SyntaxError ? 'it is not JSON' : messageOf(error);
    }
  }
}
