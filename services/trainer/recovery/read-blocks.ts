import { LogReader } from '../../../lib/stream/kafka/log-reader.ts';
import { type LogRecord, MAX_VALUE_BYTES } from '../../../lib/stream/kafka/records.ts';
import { joinChunks } from '../../../lib/stream/topics/chunks.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { CHUNKS, type StoredBlock } from './snapshot-layout.ts';

/** Sound blocks, by digest. */
export type BlocksAtHand = Map<string, Buffer>;

/** While one reader's answer is checked, the broker works on the others'. */
const READERS = 3;
const LEAST_BLOCKS_PER_READER = 64;

/** Fetches those that are not at hand, and adds them. Null if any is damaged or gone. */
export async function readBlocks(
  pipeline: Pipeline,
  stored: readonly StoredBlock[],
  atHand: BlocksAtHand = new Map(),
): Promise<Buffer[] | null> {
  const wanted = stored.filter(({ digest }) => !atHand.has(digest));
  wanted.sort((a, b) => a.firstChunkOffset - b.firstChunkOffset);
  const share = Math.max(LEAST_BLOCKS_PER_READER, Math.ceil(wanted.length / READERS));
  const readers: Promise<void>[] = [];
  while (wanted.length > 0) readers.push(readInOrder(pipeline, wanted.splice(0, share), atHand));
  await Promise.all(readers);
  const blocks = stored.map(({ digest }) => atHand.get(digest));
  return blocks.every((block) => block !== undefined) ? blocks : null;
}

/** Skips what lies between the blocks, and stops at the first that is unsound. */
async function readInOrder(pipeline: Pipeline, stored: readonly StoredBlock[], atHand: BlocksAtHand): Promise<void> {
  const { cluster, topics, codecs } = pipeline;
  const partition = { topic: topics.snapshots, partition: CHUNKS };
  const reader = new LogReader(cluster, [{ ...partition, offset: 0 }], MAX_VALUE_BYTES);
  let records: LogRecord[] = [];
  try {
    for (const { digest, firstChunkOffset, endChunkOffset } of stored) {
      if (atHand.has(digest)) continue;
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
      atHand.set(digest, block);
    }
  } finally {
    reader.close();
  }
}
