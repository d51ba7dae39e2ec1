// Records that only tripcast's own processes exchange. Each .avsc file beside this one says what its fields mean.

import { avroCodec } from '../avro/avro-codec.ts';
import type { SchemaBook } from '../avro/schema-book.ts';
import { type Codec, DecodeError } from '../codec.ts';
import type { ReferenceOffsets } from '../reference.ts';

export interface SettingsClaim {
  readonly given: Readonly<Record<string, string>>;
  readonly defaults: Readonly<Record<string, string>>;
}

export interface Chunk {
  readonly digest: string;
  readonly index: number;
  readonly bytes: Buffer;
}

export interface ReplaySource {
  readonly name: string;
  readonly digest: string;
  readonly rows: number;
  readonly firstTime: number;
  readonly lastTime: number;
}

export type { ReferenceOffsets };

export interface ReplayEntry extends ReferenceOffsets {
  readonly writer: string;
  readonly sources: readonly ReplaySource[];
  readonly firstSequence: number;
  readonly rows: number;
  readonly confluentFraming: boolean;
  readonly eventsPublished: number;
  readonly chunk: number;
  readonly time: number;
  readonly finished: boolean;
  readonly flushed: boolean;
}

export interface StoredCommand {
  readonly kind: 'pin' | 'unpin' | 'rollback';
  readonly version: number | null;
  readonly reason: string;
  readonly issuedAt: number;
}

export interface EnricherProgress {
  readonly offsets: Readonly<Record<string, number>>;
}

export interface FeedClaim extends EnricherProgress {
  readonly confluentFraming: boolean;
}

export interface JournalStep {
  readonly source: number;
  readonly nextOffset: number;
  readonly command: string | null;
}

export interface JournalEntry {
  readonly steps: readonly JournalStep[];
  readonly predictionSum: number;
}

export interface SnapshotManifest {
  readonly digest: string;
  readonly firstChunkOffset: number;
  readonly endChunkOffset: number;
  readonly journalOffset: number;
  readonly exampleOffsets: readonly number[];
  readonly commandOffset: number;
}

export function internalCodecs(book: SchemaBook) {
  return {
    claims: versioned<SettingsClaim>(book, 'settings-claim'),
    chunks: versioned<Chunk>(book, 'chunk'),
    replays: versioned<ReplayEntry>(book, 'replay-entry'),
    commands: versioned<StoredCommand>(book, 'command'),
    progress: versioned<EnricherProgress>(book, 'enricher-progress', 2),
    feeds: versioned<FeedClaim>(book, 'feed-claim'),
    manifests: versioned<SnapshotManifest>(book, 'snapshot-manifest', 2),
    journal: versioned<JournalEntry>(book, 'journal-entry', 3),
  };
}

export type InternalCodecs = ReturnType<typeof internalCodecs>;

/** Writes the `newest` format, and reads every one up to it. */
function versioned<Value extends object>(book: SchemaBook, file: string, newest = 1): Codec<Value> {
  const codec = avroCodec<Value & { format: number }>(book, `internal/${file}`);
  return {
    encode: (value) => codec.encode({ ...value, format: newest }),
    decode(bytes) {
      const { format, ...value } = codec.decode(bytes);
      if (format > newest)
        throw new DecodeError('unknown_schema', `Its format is ${format}; this tripcast reads ${newest}.`);
      return value as Value;
    },
  };
}
