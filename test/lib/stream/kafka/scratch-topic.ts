import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { onTestFinished } from 'vitest';
import { Cluster } from '../../../../lib/stream/kafka/cluster.ts';
import { createTopics } from '../../../../lib/stream/kafka/create-topics.ts';
import { Publisher } from '../../../../lib/stream/kafka/publisher.ts';
import { readAll } from '../../../../lib/stream/kafka/read-log.ts';

export const recordsOf = (...texts) => texts.map((text) => ({ key: null, value: Buffer.from(text) }));

/** A new topic, with our own client and kafkajs's stock one beside it. All are closed when the test ends. */
export async function scratchTopic(stack, partitions = 1) {
  const brokers = stack.kafka.split(',');
  const cluster = await Cluster.connect({ brokers });
  onTestFinished(() => cluster.close());
  const topic = stack.pipeline();
  await createTopics(cluster, [{ topic, partitions, config: {} }]);
  const stock = new Kafka({ brokers, logLevel: logLevel.NOTHING, retry: { initialRetryTime: 50, retries: 8 } });
  const connected = async (client) => {
    await client.connect();
    onTestFinished(() => client.disconnect());
    return client;
  };
  const publisher = new Publisher(cluster);
  return {
    cluster,
    topic,
    first: { topic, partition: 0 },
    publish: (records, partition = 0) => publisher.publish([{ topic, partition, records }]),
    texts: async (partition = 0) => (await readAll(cluster, { topic, partition })).map(({ value }) => String(value)),
    stockProducer: (options = {}) =>
      connected(stock.producer({ createPartitioner: Partitioners.DefaultPartitioner, ...options })),
    stockAdmin: () => connected(stock.admin()),
    /** What the stock consumer reads, up to the record with the value `last`. */
    async stockRead(last) {
      const consumer = await connected(stock.consumer({ groupId: `${topic}-stock`, maxWaitTimeInMs: 100 }));
      await consumer.subscribe({ topic, fromBeginning: true });
      const messages = [];
      await new Promise((resolve) => {
        consumer.run({
          eachMessage: async ({ message }) => messages.push(message) && `${message.value}` === last && resolve(),
        });
      });
      return messages;
    },
  };
}
