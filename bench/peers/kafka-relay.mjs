// The least that kafkajs can do exactly once: copy records, unread, in a transaction with their offsets.
// node kafka-relay.mjs SET_UP_JSON BROKER FROM TO [TO_FOR_ENDS]; the set-ups are in relay-set-ups.ts.
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';

const [setUp, broker, from, to, toForEnds = to] = process.argv.slice(2);
const { writers: writerCount, fetchBytes, firstRetryMs } = JSON.parse(setUp);
/** `send` is quadratic in the records of one call. */
const RECORDS_PER_SEND = 1000;
/** Fetching goes on during a commit, until this many batches wait for one writer. */
const MOST_WAITING = 8;
// Kafka answers "concurrent transactions" until the last one's markers are written; the default would then wait 300 ms.
const retry = { initialRetryTime: firstRetryMs, factor: 0.2, multiplier: 1.5, maxRetryTime: 1000, retries: 30 };
const kafka = new kafkajs.Kafka({ brokers: [broker], retry, logLevel: kafkajs.logLevel.NOTHING });
const groupId = `${from}.relay.${to}`;
const consumer = kafka.consumer({
  groupId,
  maxWaitTimeInMs: 500,
  maxBytesPerPartition: fetchBytes,
  maxBytes: 64 * 2 ** 20,
  retry,
});

/** A record's first bytes name its schema, and the first that the relay sees is a start. */
let startPrefix = null;
function isStart(value) {
  startPrefix ??= value.readUInt32LE(2);
  return value.readUInt32LE(2) === startPrefix;
}

/** Both topics go in one request. Watermarks, which have no key, are left out. */
async function send(transaction, batches) {
  const [starts, ends] = [[], []];
  for (const { key, value } of batches.flatMap(({ messages }) => messages)) {
    if (key !== null) (to === toForEnds || isStart(value) ? starts : ends).push({ key, value, partition: 0 });
  }
  for (let at = 0; at < Math.max(starts.length, ends.length); at += RECORDS_PER_SEND) {
    const topicMessages = [
      { topic: to, messages: starts.slice(at, at + RECORDS_PER_SEND) },
      { topic: toForEnds, messages: ends.slice(at, at + RECORDS_PER_SEND) },
    ];
    await transaction.sendBatch({ topicMessages: topicMessages.filter(({ messages }) => messages.length > 0) });
  }
}

/** kafkajs does not retry this request by itself. */
async function sendOffsets(transaction, batches) {
  const next = new Map(batches.map((batch) => [batch.partition, String(Number(batch.lastOffset()) + 1)]));
  const topics = [{ topic: from, partitions: [...next].map(([partition, offset]) => ({ partition, offset })) }];
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction.sendOffsets({ consumerGroupId: groupId, topics });
    } catch (error) {
      if (attempt === retry.retries) throw error;
    }
  }
}

/** Each transaction takes all that was fetched during the one before. */
class Writer {
  #waiting = [];
  #lastCommit = Promise.resolve();
  #lastBegun = Promise.resolve();

  constructor(index) {
    this.producer = kafka.producer({
      transactionalId: `${groupId}.${index}`,
      idempotent: true,
      maxInFlightRequests: 1,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      retry,
    });
  }

  async add(batch) {
    if (this.#waiting.push(batch) === 1) {
      // The pause lets the other partitions of the same fetch join.
      this.#lastBegun = this.#lastCommit.then(() => new Promise(setImmediate)).then(() => this.#waiting.splice(0));
      this.#lastCommit = this.#lastBegun.then((batches) => this.#commit(batches));
    }
    if (this.#waiting.length >= MOST_WAITING) await this.#lastBegun;
  }

  async #commit(batches) {
    const transaction = await this.producer.transaction();
    await send(transaction, batches);
    await sendOffsets(transaction, batches);
    await transaction.commit();
  }
}

/** A new broker first has to create and load its topic of offsets, which outlasts the short retries. */
async function untilGroupIsServed() {
  const admin = kafka.admin();
  await admin.connect();
  for (let attempt = 1; ; attempt++) {
    try {
      await admin.fetchOffsets({ groupId, topics: [from] });
      return await admin.disconnect();
    } catch (error) {
      if (attempt === retry.retries) throw error;
      await sleep(retry.maxRetryTime);
    }
  }
}

const writers = Array.from({ length: writerCount }, (_, index) => new Writer(index));
process.on('SIGTERM', () => process.exit(0));
consumer.on(consumer.events.CRASH, ({ payload }) => {
  console.error(payload.error);
  process.exit(1);
});
await untilGroupIsServed();
await Promise.all([consumer.connect(), ...writers.map(({ producer }) => producer.connect())]);
await consumer.subscribe({ topic: from, fromBeginning: true });
await consumer.run({
  autoCommit: false,
  partitionsConsumedConcurrently: writerCount,
  eachBatch: ({ batch }) => writers[batch.partition % writerCount].add(batch),
});
