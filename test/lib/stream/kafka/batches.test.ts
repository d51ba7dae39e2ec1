import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { compress as lz4 } from 'lz4js';
import { compress as snappy } from 'snappyjs';
import { expect, test } from 'vitest';
import { crc32c } from '../../../../lib/stream/kafka/protocol/crc32c.ts';
import { decodeBatches } from '../../../../lib/stream/kafka/protocol/decode-batches.ts';
import { decompress } from '../../../../lib/stream/kafka/protocol/decompress.ts';
import { encodeBatch, PackedRecords } from '../../../../lib/stream/kafka/protocol/encode-batch.ts';

const producer = { transactionalId: null, producerId: '7', producerEpoch: 0 };
const batchOf = (...texts) =>
  encodeBatch(PackedRecords.of(texts.map((text) => ({ key: text, value: Buffer.from(text) }))).runs[0], producer, 0);

test("computes CRC-32C's published check value", () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  // RFC 3720's, which is long enough for whole steps.
  expect(crc32c(Uint8Array.from({ length: 32 }, (_, i) => i))).toBe(0x46dd794e);
});

test('starts at the offset asked for, and leaves a batch that the fetch cut off for the next', () => {
  const second = batchOf('d');
  second.writeBigInt64BE(3n);
  const { records, nextOffset } = decodeBatches(Buffer.concat([batchOf('a', 'b', 'c'), second.subarray(0, -1)]), 1, []);
  expect([records.map(({ value }) => String(value)), nextOffset]).toEqual([['b', 'c'], 3]);
});

test('marks a batch whose bytes changed on the way', () => {
  const batch = batchOf('a');
  batch[batch.length - 2] ^= 1;
  expect(decodeBatches(batch, 0, []).records).toMatchObject([{ unreadable: 'its checksum is wrong' }]);
});

test('moves past any batch with a sound checksum, whatever its records and compression claim', () => {
  const body = fc.uint8Array({ maxLength: 60 });
  fc.assert(
    fc.property(body, fc.nat(7), fc.nat(2 ** 31 - 1), (bytes, codec, count) => {
      const batch = Buffer.concat([batchOf('a').subarray(0, 61), bytes]);
      batch.writeInt32BE(batch.length - 12, 8);
      batch.writeInt16BE(codec, 21);
      batch.writeInt32BE(count, 57);
      batch.writeUInt32BE(crc32c(batch.subarray(21)), 17);
      expect(decodeBatches(batch, 0, []).nextOffset).toBe(1);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("reads snappy in the framing of Kafka's Java producer", () => {
  const blocks = ['first block, ', 'second block'].flatMap((text) => {
    const block = snappy(Buffer.from(text));
    return [Buffer.from([0, 0, 0, block.length]), block];
  });
  const framed = Buffer.concat([Buffer.from('82534e41505059000000000100000001', 'hex'), ...blocks]);
  expect(String(decompress(2, framed))).toBe('first block, second block');
});

test.each([
  ['gzip', 1, gzipSync],
  ['snappy', 2, snappy],
  ['lz4', 3, lz4],
])('refuses %s that unpacks to more than 32 MiB', (_name, codec, pack) => {
  expect(() => decompress(codec, Buffer.from(pack(Buffer.alloc(33 * 2 ** 20))))).toThrow(/more than 32 MiB|too big/);
});
