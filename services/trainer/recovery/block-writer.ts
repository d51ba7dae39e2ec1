import { CommitSize } from '../../../lib/stream/kafka/commit-size.ts';
import { MAX_VALUE_BYTES, type OutgoingRecord, partitionKey } from '../../../lib/stream/kafka/records.ts';
import type { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import { chunkRecords, digestInTurns } from '../../../lib/stream/topics/chunks.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { CHUNKS, type StoredBlock } from './snapshot-layout.ts';

/** It begins at one chunk, and stays small under a quota, which then makes it wait between transactions and not in one. */
const MOST_TRANSACTION_BYTES = 4 * MAX_VALUE_BYTES;
/** An old block keeps all that follows it on disk. So it is written again once the log is this many snapshots long. */
const LOG_PER_SNAPSHOT = 4;

const chunksIn = (block: Uint8Array): number => Math.ceil(block.length / MAX_VALUE_BYTES);

/** Writes blocks to the snapshots topic, but none that is there already. */
export class BlockWriter {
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
      this.remember(block, {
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

  /** Notes where a block is stored. */
  remember(block: Uint8Array, place: StoredBlock): void {
    this.#known.set(block, place);
    this.#endOffset = Math.max(this.#endOffset, place.endChunkOffset);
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
}
