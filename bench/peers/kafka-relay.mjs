// The least that kafkajs can do exactly once: copy records, unread, in a transaction with their offsets.
// node kafka-relay.mjs BROKER FROM TO [TO_FOR_ENDS]
import kafkajs from 'kafkajs';

const [broker, from, to, toForEnds = to] = process.argv.slice(2);
/** `send` is quadratic in the records of one call. */
const RECORDS_PER_SEND = 1000;
// Kafka answers "concurrent transactions" until the last one's markers are written; the default would then wait 300 ms.
const retry = { initialRetryTime: 1, factor: 0.2, multiplier: 1.5, maxRetryTime: 1000, retries: 30 };
const kafka = new kafkajs.Kafka({ brokers: [broker], retry, logLevel: kafkajs.logLevel.NOTHING });
const groupId = `${from}.relay`;
const consumer = kafka.consumer({ groupId, maxWaitTimeInMs: 500, maxBytesPerPartition: 1024 * 1024, retry });
const producer = kafka.producer({
  transactionalId: groupId,
  idempotent: true,
  maxInFlightRequests: 1,
  createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  retry,
});

/** A record's first bytes name its schema, and the first that the relay sees is a start. */
let startPrefix = null;
const isStart = ({ value }) => {
  startPrefix ??= value.readUInt32LE(2);
  return value.readUInt32LE(2) === startPrefix;
};

async function send(transaction, topic, messages) {
  for (let at = 0; at < messages.length; at += RECORDS_PER_SEND) {
    const some = messages.slice(at, at + RECORDS_PER_SEND).map(({ key, value }) => ({ key, value, partition: 0 }));
    await transaction.send({ topic, messages: some });
  }
}

/** kafkajs does not retry this request by itself. */
async function sendOffsets(transaction, { topic, partition }, offset) {
  const topics = [{ topic, partitions: [{ partition, offset }] }];
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction.sendOffsets({ consumerGroupId: groupId, topics });
    } catch (error) {
      if (attempt === retry.retries) throw error;
    }
  }
}

process.on('SIGTERM', () => process.exit(0));
consumer.on(consumer.events.CRASH, ({ payload }) => {
  console.error(payload.error);
  process.exit(1);
});
await Promise.all([producer.connect(), consumer.connect()]);
await consumer.subscribe({ topic: from, fromBeginning: true });
await consumer.run({
  autoCommit: false,
  async eachBatch({ batch }) {
    const events = batch.messages.filter(({ key }) => key !== null);
    if (events.length === 0) return;
    const transaction = await producer.transaction();
    if (to === toForEnds) await send(transaction, to, events);
    else {
      await send(transaction, to, events.filter(isStart));
      await send(
        transaction,
        toForEnds,
        events.filter((event) => !isStart(event)),
      );
    }
    await sendOffsets(transaction, batch, String(Number(batch.lastOffset()) + 1));
    await transaction.commit();
  },
});
