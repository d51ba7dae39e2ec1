// kafkajs allocates several buffers and BigInts for each record, which costs more than predicting a trip does.
import { ByteWriter } from '../../../../schemas/avro/byte-writer.ts';
import type { ValueWriter } from '../../../../schemas/codec.ts';
import * as at from './batch-layout.ts';
import { crc32c } from './crc32c.ts';
import type { ProducerIdentity } from './kafkajs-types.ts';

const MAX_BATCH_BYTES = 900_000;
/** Room for a header and a few small records. */
const SPARE_BYTES = 1024;

/** Records in Kafka's encoding, after a gap for their batch's header. */
export interface Run {
  readonly to: ByteWriter;
  count: number;
}

const AS_BYTES: ValueWriter<Uint8Array> = { write: (bytes, to) => to.raw(bytes) };

/** One partition's records, encoded as they are added, in runs that each fit one batch. */
export class PackedRecords {
  readonly runs: Run[] = [];
  length = 0;

  static of(records: Iterable<{ readonly key: string | null; readonly value: Uint8Array | null }>): PackedRecords {
    const packed = new PackedRecords();
    for (const { key, value } of records) {
      // A large value would otherwise be copied twice: once to find that it does not fit.
      const size = (value?.length ?? 0) + SPARE_BYTES;
      if ((packed.runs.at(-1)?.to.length ?? Infinity) + size > MAX_BATCH_BYTES) packed.#beginRun(size);
      packed.add(key, value, AS_BYTES);
    }
    return packed;
  }

  /** A null value is a tombstone. */
  add<Value>(key: string | null, value: Value | null, writer: ValueWriter<Value>): void {
    const run = this.runs[this.runs.length - 1] ?? this.#beginRun(SPARE_BYTES);
    const { to } = run;
    const before = to.length;
    const recordStart = to.beginSized();
    to.byte(0); // attributes
    to.byte(0); // timestamp delta
    to.long(run.count);
    if (key === null) to.long(-1);
    else to.string(key);
    if (value === null) to.long(-1);
    else {
      const valueStart = to.beginSized();
      writer.write(value, to);
      to.endSized(valueStart);
    }
    to.byte(0); // headers
    to.endSized(recordStart);
    if (to.length > MAX_BATCH_BYTES && run.count > 0) {
      to.length = before;
      this.#beginRun(MAX_BATCH_BYTES + SPARE_BYTES);
      this.add(key, value, writer);
    } else {
      run.count++;
      this.length++;
    }
  }

  #beginRun(capacity: number): Run {
    const run = { to: new ByteWriter(capacity), count: 0 };
    run.to.skip(at.RECORDS);
    this.runs.push(run);
    return run;
  }
}

/** Fills in the run's header. */
export function encodeBatch({ to, count }: Run, producer: ProducerIdentity, sequence: number): Buffer {
  const bytes = to.written;
  // Never the event's time: retention deletes by this one, and a broker refuses one that is an hour ahead.
  const now = BigInt(Date.now());
  bytes.writeBigInt64BE(0n, at.BASE_OFFSET);
  bytes.writeInt32BE(bytes.length - at.LEADER_EPOCH, at.LENGTH);
  bytes.writeInt32BE(-1, at.LEADER_EPOCH);
  bytes[at.MAGIC] = 2;
  bytes.writeInt16BE(producer.transactionalId === null ? 0 : at.TRANSACTIONAL, at.ATTRIBUTES);
  bytes.writeInt32BE(count - 1, at.LAST_OFFSET_DELTA);
  bytes.writeBigInt64BE(now, at.FIRST_TIMESTAMP);
  bytes.writeBigInt64BE(now, at.MAX_TIMESTAMP);
  bytes.writeBigInt64BE(BigInt(producer.producerId), at.PRODUCER_ID);
  bytes.writeInt16BE(producer.producerEpoch, at.PRODUCER_EPOCH);
  bytes.writeInt32BE(sequence, at.BASE_SEQUENCE);
  bytes.writeInt32BE(count, at.RECORD_COUNT);
  bytes.writeUInt32BE(crc32c(bytes.subarray(at.ATTRIBUTES)), at.CRC);
  return bytes;
}
