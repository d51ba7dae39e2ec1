import { messageOf } from '../../../base/errors/tripcast-error.ts';
import type { LogRecord } from '../records.ts';
import * as at from './batch-layout.ts';
import { crc32c } from './crc32c.ts';
import { decompress } from './decompress.ts';

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

/** Decoding stops after the batch that passes this; the rest is fetched again. It bounds well-compressed input. */
const ENOUGH_UNPACKED_BYTES = 2 * 1024 * 1024;

/** The committed records from `fromOffset` on. Aborted ones are left out the way Kafka's Java consumer does it. */
export function decodeBatches(
  bytes: Buffer,
  fromOffset: number,
  aborted: readonly AbortedTransaction[],
): { records: LogRecord[]; nextOffset: number } {
  const ahead = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  const records: LogRecord[] = [];
  let nextOffset = fromOffset;
  let unpackedBytes = 0;
  for (const batch of wholeBatches(bytes)) {
    const lastOffset = readLong(batch, at.BASE_OFFSET) + batch.readInt32BE(at.LAST_OFFSET_DELTA);
    const attributes = batch.readInt16BE(at.ATTRIBUTES);
    const producerId = readLong(batch, at.PRODUCER_ID);
    for (let next = ahead.at(-1); next && next.firstOffset <= lastOffset; next = ahead.at(-1)) {
      aborting.add(next.producerId);
      ahead.pop();
    }
    if (attributes & at.CONTROL) {
      if (isAbortMarker(batch)) aborting.delete(producerId);
    } else if (!(attributes & at.TRANSACTIONAL && aborting.has(producerId))) {
      unpackedBytes += readOrSetAside(batch, fromOffset, lastOffset, records);
    }
    nextOffset = Math.max(nextOffset, lastOffset + 1);
    if (unpackedBytes > ENOUGH_UNPACKED_BYTES) break;
  }
  return { records, nextOffset };
}

/** The size of the batch that the fetch cut off, or else that of the largest before it, as a guess. */
export function nextBatchBytes(bytes: Buffer): number {
  let [start, largest] = [0, 0];
  for (const { length } of wholeBatches(bytes)) [start, largest] = [start + length, Math.max(largest, length)];
  return start + at.LEADER_EPOCH <= bytes.length ? at.LEADER_EPOCH + bytes.readUInt32BE(start + at.LENGTH) : largest;
}

/** A fetch may end in the middle of a batch. */
function* wholeBatches(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start + at.RECORDS <= bytes.length; ) {
    const end = start + at.LEADER_EPOCH + bytes.readUInt32BE(start + at.LENGTH);
    if (end > bytes.length) return;
    yield bytes.subarray(start, end);
    start = end;
  }
}

function isAbortMarker(batch: Buffer): boolean {
  const markers: LogRecord[] = [];
  readRecords(batch, 0, markers);
  return markers[0]?.key?.readInt16BE(2) === 0;
}

/** A batch that cannot be read must not block its partition: it becomes one record that says so. */
function readOrSetAside(batch: Buffer, fromOffset: number, lastOffset: number, records: LogRecord[]): number {
  const before = records.length;
  try {
    if (crc32c(batch.subarray(at.ATTRIBUTES)) !== batch.readUInt32BE(at.CRC)) throw new Error('its checksum is wrong');
    return readRecords(batch, fromOffset, records);
  } catch (error) {
    records.length = before;
    const timestamp = readLong(batch, at.MAX_TIMESTAMP);
    const producerId = readLong(batch, at.PRODUCER_ID);
    records.push({ offset: lastOffset, timestamp, producerId, key: null, value: batch, unreadable: messageOf(error) });
    return ENOUGH_UNPACKED_BYTES;
  }
}

/** Appends the batch's records, and gives their unpacked size. */
function readRecords(batch: Buffer, fromOffset: number, records: LogRecord[]): number {
  const attributes = batch.readInt16BE(at.ATTRIBUTES);
  const baseOffset = readLong(batch, at.BASE_OFFSET);
  const producerId = readLong(batch, at.PRODUCER_ID);
  const brokerTime = (attributes & at.LOG_APPEND_TIME) !== 0;
  const baseTime = readLong(batch, brokerTime ? at.MAX_TIMESTAMP : at.FIRST_TIMESTAMP);
  const cursor = new Cursor(decompress(attributes & at.COMPRESSION, batch.subarray(at.RECORDS)));
  const origin = { cursor: new Cursor(cursor.bytes), producerId, baseTime };
  for (let left = batch.readInt32BE(at.RECORD_COUNT); left > 0; left--) {
    const end = cursor.varint() + cursor.position;
    cursor.position++; // attributes
    const timeDelta = cursor.varint();
    const offset = baseOffset + cursor.varint();
    const fields = cursor.position;
    cursor.skipSized();
    cursor.skipSized();
    if (end < cursor.position || end > cursor.bytes.length) throw new Error('a record runs past its end');
    if (offset >= fromOffset) records.push(new BatchedRecord(origin, fields, offset, brokerTime ? 0 : timeDelta));
    cursor.position = end; // past the headers
  }
  return cursor.bytes.length;
}

const readLong = (bytes: Buffer, start: number): number =>
  bytes.readInt32BE(start) * 2 ** 32 + bytes.readUInt32BE(start + 4);

/** What the records of a batch share. */
interface Origin {
  readonly cursor: Cursor;
  readonly producerId: number;
  readonly baseTime: number;
}

/** Makes its key and value only when asked: views of a whole fetch's records would keep the collector busy. */
class BatchedRecord implements LogRecord {
  readonly offset: number;
  readonly #origin: Origin;
  readonly #keyPosition: number;
  readonly #timeDelta: number;

  constructor(origin: Origin, keyPosition: number, offset: number, timeDelta: number) {
    this.offset = offset;
    this.#origin = origin;
    this.#keyPosition = keyPosition;
    this.#timeDelta = timeDelta;
  }

  get timestamp(): number {
    return this.#origin.baseTime + this.#timeDelta;
  }

  get producerId(): number {
    return this.#origin.producerId;
  }

  get key(): Buffer | null {
    const { cursor } = this.#origin;
    cursor.position = this.#keyPosition;
    return cursor.sizedBytes();
  }

  get value(): Buffer | null {
    const { cursor } = this.#origin;
    cursor.position = this.#keyPosition;
    cursor.skipSized();
    return cursor.sizedBytes();
  }

  header(name: string): Buffer | null {
    const { cursor } = this.#origin;
    cursor.position = this.#keyPosition;
    cursor.skipSized();
    cursor.skipSized();
    let found: Buffer | null = null;
    for (let left = cursor.varint(); left > 0; left--) {
      const [key, value] = [cursor.sizedBytes(), cursor.sizedBytes()];
      if (String(key) === name) found = value;
    }
    return found;
  }
}

class Cursor {
  readonly bytes: Buffer;
  position = 0;
  /** Asking `bytes` for these two is half the cost of a view. */
  readonly #memory: ArrayBufferLike;
  readonly #start: number;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.#memory = bytes.buffer;
    this.#start = bytes.byteOffset;
  }

  varint(): number {
    const first = this.#byte();
    let magnitude = (first & 0x7f) >> 1;
    for (let byte = first, scale = 64; byte >= 0x80; scale *= 128) {
      byte = this.#byte();
      magnitude += (byte & 0x7f) * scale;
      if (scale > 2 ** 62) throw new Error('a number in it is too long');
    }
    return first & 1 ? -magnitude - 1 : magnitude;
  }

  /** Gives the size; null has one below 0. */
  skipSized(): number {
    const size = this.varint();
    if (size > 0) this.position += size;
    return size;
  }

  sizedBytes(): Buffer | null {
    const size = this.skipSized();
    return size < 0 ? null : Buffer.from(this.#memory, this.#start + this.position - size, size);
  }

  #byte(): number {
    if (this.position >= this.bytes.length) throw new Error('it is cut off');
    return this.bytes[this.position++];
  }
}
