import { CommitSize } from '../../../lib/stream/kafka/commit-size.ts';
import { LogReader } from '../../../lib/stream/kafka/log-reader.ts';
import {
  type LogRecord,
  MAX_VALUE_BYTES,
  type OutgoingRecord,
  partitionKey,
} from '../../../lib/stream/kafka/records.ts';
import type { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import { chunkRecords, digestInTurns, joinChunks } from '../../../lib/stream/topics/chunks.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { SnapshotManifest } from '../../../schemas/internal/records.ts';

export type StoredBlock = Pick<SnapshotManifest, 'digest' | 'firstChunkOffset' | 'endChunkOffset'>;

export const CHUNKS = 1;
/** It begins at one chunk, and stays small under a quota, which then makes it wait between transactions and not in one. */
const MOST_TRANSACTION_BYTES = 4 * MAX_VALUE_BYTES;
/** An old block keeps all that follows it on disk. So it is written again once the log is this many snapshots long. */
const LOG_PER_SNAPSHOT = 4;
/** While one reader's answer is checked, the broker works on the others'. */
const READERS = 3;
const BLOCKS_PER_READER = 64;

const chunksIn = (block: Uint8Array): number => Math.ceil(block.length / MAX_VALUE_BYTES);

/** The chunks partition of the snapshots topic. It knows the blocks that it has read or written, and stores each once. */
export class BlockStore {
  readonly #pipeline: Pipeline;
  readonly #writer: TransactionalWriter;
  readonly #size: CommitSize;
  readonly #known = new WeakMap<Uint8Array, StoredBlock>();
  #endOffset = 0;

  constructor(pipeline: Pipeline, writer: TransactionalWriter) {
    this.#pipeline = pipeline;
    this.#writer = writer;
    this.#size = new CommitSize(MOST_TRANSACTION_BYTES, pipeline.cluster.transactionTimeoutMs);
  }

  /** Gives the place of each block, and how many bytes had to be written. */
  async write(blocks: readonly Uint8Array[]): Promise<{ stored: StoredBlock[]; writtenBytes: number }> {
    const oldestKept = this.#endOffset - LOG_PER_SNAPSHOT * blocks.reduce((sum, block) => sum + chunksIn(block), 0);
    const unwritten = blocks.filter(
      (block) => !((this.#known.get(block)?.firstChunkOffset ?? Number.NaN) >= oldestKept),
    );
    const digests: string[] = [];
    for (const block of unwritten) digests.push(await digestInTurns(block));
    const offsets = await this.#append(this.#chunksOf(unwritten, digests));
    for (const [index, block] of unwritten.entries()) {
      const own = offsets.splice(0, chunksIn(block));
      this.#remember(block, {
        digest: digests[index],
        firstChunkOffset: own[0],
        endChunkOffset: own[own.length - 1] + 1,
      });
    }
    return {
      stored: blocks.map((block) => this.#known.get(block) as StoredBlock),
      writtenBytes: unwritten.reduce((sum, { length }) => sum + length, 0),
    };
  }

  /** Null if any of them is damaged or gone. */
  async read(stored: readonly StoredBlock[]): Promise<Buffer[] | null> {
    const inOrder = stored.toSorted((a, b) => a.firstChunkOffset - b.firstChunkOffset);
    const share = Math.max(BLOCKS_PER_READER, Math.ceil(stored.length / READERS));
    const blocks = new Map<StoredBlock, Buffer>();
    const readers: Promise<void>[] = [];
    while (inOrder.length > 0) readers.push(this.#readInOrder(inOrder.splice(0, share), blocks));
    await Promise.all(readers);
    return blocks.size < stored.length ? null : stored.map((place) => blocks.get(place) as Buffer);
  }

  *#chunksOf(blocks: readonly Uint8Array[], digests: readonly string[]): Generator<OutgoingRecord> {
    for (const [index, { buffer, byteOffset, length }] of blocks.entries()) {
      yield* chunkRecords(this.#pipeline.codecs.chunks, Buffer.from(buffer, byteOffset, length), digests[index]);
    }
  }

  /** Gives each chunk's offset. */
  async #append(chunks: Iterable<OutgoingRecord>): Promise<number[]> {
    const to = { topic: this.#pipeline.topics.snapshots, partition: CHUNKS };
    const offsets: number[] = [];
    let [records, bytes]: [OutgoingRecord[], number] = [[], 0];
    const commit = async (): Promise<void> => {
      const written = await this.#size.timed(bytes, () => this.#writer.commit([{ ...to, records }]));
      offsets.push(...records.map((_, index) => Number(written.get(partitionKey(to))) + index));
      [records, bytes] = [[], 0];
    };
    for (const chunk of chunks) {
      const length = chunk.value?.length ?? 0;
      if (records.length > 0 && bytes + length > this.#size.limit) await commit();
      records.push(chunk);
      bytes += length;
    }
    if (records.length > 0) await commit();
    return offsets;
  }

  /** Skips what lies between the blocks, and stops at the first that is unsound. */
  async #readInOrder(stored: readonly StoredBlock[], blocks: Map<StoredBlock, Buffer>): Promise<void> {
    const { cluster, topics, codecs } = this.#pipeline;
    const partition = { topic: topics.snapshots, partition: CHUNKS };
    const reader = new LogReader(cluster, [{ ...partition, offset: 0 }], MAX_VALUE_BYTES);
    let records: LogRecord[] = [];
    try {
      for (const place of stored) {
        const { digest, firstChunkOffset, endChunkOffset } = place;
        reader.skipTo({ ...partition, offset: firstChunkOffset });
        while (reader.positions[0].offset < endChunkOffset) {
          for (const fetched of await reader.poll()) {
            if (fetched.remade) return;
            records.push(...fetched.records);
          }
        }
        const own = records.filter(({ offset }) => offset >= firstChunkOffset && offset < endChunkOffset);
        records = records.filter(({ offset }) => offset >= endChunkOffset);
        const block = await joinChunks(codecs.chunks, [own], digest);
        if (block === null) return;
        blocks.set(place, block);
        this.#remember(block, place);
      }
    } finally {
      reader.close();
    }
  }

  #remember(block: Uint8Array, place: StoredBlock): void {
    this.#known.set(block, place);
    this.#endOffset = Math.max(this.#endOffset, place.endChunkOffset);
  }
}
