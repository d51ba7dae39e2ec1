import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { type Codec, DecodeError } from '../../../schemas/codec.ts';
import type { Chunk } from '../../../schemas/internal/records.ts';
import { type LogRecord, MAX_VALUE_BYTES, type OutgoingRecord } from '../kafka/records.ts';

export const digestOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** As `digestOf`, but other work gets a turn after each chunk. */
export async function digestInTurns(bytes: Uint8Array): Promise<string> {
  const hash = createHash('sha256');
  for (let start = 0; start < bytes.length; start += MAX_VALUE_BYTES) {
    hash.update(bytes.subarray(start, start + MAX_VALUE_BYTES));
    await setImmediate();
  }
  return hash.digest('hex');
}

/** The records that together hold `bytes`, made one at a time. */
export function* chunkRecords(codec: Codec<Chunk>, bytes: Buffer, digest: string): Generator<OutgoingRecord> {
  for (let index = 0; index * MAX_VALUE_BYTES < bytes.length; index++) {
    const piece = bytes.subarray(index * MAX_VALUE_BYTES, (index + 1) * MAX_VALUE_BYTES);
    yield { key: digest, value: codec.encode({ digest, index, bytes: piece }) };
  }
}

/** Null unless the records hold every chunk of `digest`, unharmed. */
export async function joinChunks(
  codec: Codec<Chunk>,
  fetches: AsyncIterable<readonly LogRecord[]> | Iterable<readonly LogRecord[]>,
  digest: string,
): Promise<Buffer | null> {
  const pieces = new Map<number, Buffer>();
  for await (const records of fetches) {
    for (const { value } of records) {
      try {
        const chunk = codec.decode(value);
        if (chunk.digest === digest) pieces.set(chunk.index, chunk.bytes);
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
      }
    }
  }
  const whole = Buffer.concat([...pieces].sort(([a], [b]) => a - b).map(([, bytes]) => bytes));
  return digestOf(whole) === digest ? whole : null;
}
