// kafkajs allocates several buffers and BigInts for each record, which costs more than predicting a trip does.
import type { OutgoingRecord } from '../records.ts';
import * as at from './batch-layout.ts';
import { crc32c } from './crc32c.ts';
import type { ProducerIdentity } from './kafkajs-types.ts';

const MAX_BATCH_BYTES = 900_000;
/** Length, attributes, two deltas, two sizes and the header count, each at its longest. */
const RECORD_OVERHEAD_BYTES = 23;

const sizeBound = ({ key, value }: OutgoingRecord): number =>
  RECORD_OVERHEAD_BYTES + 3 * (key?.length ?? 0) + (value?.length ?? 0);

/** Splits records into runs that each fit one batch. */
export function splitIntoBatches(records: readonly OutgoingRecord[]): OutgoingRecord[][] {
  const runs: OutgoingRecord[][] = [];
  let bytes = Infinity;
  for (const record of records) {
    const size = sizeBound(record);
    if (bytes + size > MAX_BATCH_BYTES) {
      runs.push([]);
      bytes = 0;
    }
    runs[runs.length - 1].push(record);
    bytes += size;
  }
  return runs;
}

export function encodeBatch(records: readonly OutgoingRecord[], producer: ProducerIdentity, sequence: number): Buffer {
  const bytes = Buffer.allocUnsafe(records.reduce((sum, record) => sum + sizeBound(record), at.RECORDS));
  let end = at.RECORDS;
  for (let i = 0; i < records.length; i++) end = writeRecord(bytes, end, records[i], i);
  // Never the event's time: retention deletes by this one, and a broker refuses one that is an hour ahead.
  const now = BigInt(Date.now());
  bytes.writeBigInt64BE(0n, at.BASE_OFFSET);
  bytes.writeInt32BE(end - at.LEADER_EPOCH, at.LENGTH);
  bytes.writeInt32BE(-1, at.LEADER_EPOCH);
  bytes[at.MAGIC] = 2;
  bytes.writeInt16BE(producer.transactionalId === null ? 0 : at.TRANSACTIONAL, at.ATTRIBUTES);
  bytes.writeInt32BE(records.length - 1, at.LAST_OFFSET_DELTA);
  bytes.writeBigInt64BE(now, at.FIRST_TIMESTAMP);
  bytes.writeBigInt64BE(now, at.MAX_TIMESTAMP);
  bytes.writeBigInt64BE(BigInt(producer.producerId), at.PRODUCER_ID);
  bytes.writeInt16BE(producer.producerEpoch, at.PRODUCER_EPOCH);
  bytes.writeInt32BE(sequence, at.BASE_SEQUENCE);
  bytes.writeInt32BE(records.length, at.RECORD_COUNT);
  bytes.writeUInt32BE(crc32c(bytes.subarray(at.ATTRIBUTES, end)), at.CRC);
  return bytes.subarray(0, end);
}

function writeRecord(bytes: Buffer, start: number, { key, value }: OutgoingRecord, index: number): number {
  const keyBytes = key === null ? -1 : Buffer.byteLength(key);
  const valueBytes = value === null ? -1 : value.length;
  const sizes = varintSize(index) + varintSize(keyBytes) + varintSize(valueBytes);
  let end = writeVarint(bytes, start, 3 + sizes + Math.max(keyBytes, 0) + Math.max(valueBytes, 0));
  bytes[end++] = 0; // attributes
  bytes[end++] = 0; // timestamp delta
  end = writeVarint(bytes, writeVarint(bytes, end, index), keyBytes);
  if (key !== null) end += bytes.write(key, end);
  end = writeVarint(bytes, end, valueBytes);
  if (value !== null) {
    bytes.set(value, end);
    end += valueBytes;
  }
  bytes[end++] = 0; // headers
  return end;
}

const zigzag = (value: number): number => (value << 1) ^ (value >> 31);
const varintSize = (value: number): number => Math.ceil((32 - Math.clz32(zigzag(value) | 1)) / 7);

function writeVarint(bytes: Buffer, start: number, value: number): number {
  let end = start;
  let rest = zigzag(value);
  for (; rest > 0x7f; rest >>>= 7) bytes[end++] = (rest & 0x7f) | 0x80;
  bytes[end++] = rest;
  return end;
}
