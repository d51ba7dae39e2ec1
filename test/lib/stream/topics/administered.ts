import { Kafka, logLevel } from 'kafkajs';
import { onTestFinished } from 'vitest';
import { openPipeline } from '../../../../lib/stream/topics/pipeline.ts';
import { topicPlans } from '../../../../lib/stream/topics/topics.ts';
import { eventually } from '../../../support/tripcast-process.ts';

/** A pipeline's name, and an admin who works on its topics with kafkajs's stock client. */
export async function administered(address, name) {
  const brokers = address.split(',');
  const admin = new Kafka({ brokers, logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  onTestFinished(() => admin.disconnect());
  const countOf = (topic) =>
    admin.fetchTopicMetadata({ topics: [topic] }).then(
      ({ topics }) => topics[0].partitions.length,
      () => 0,
    );
  return {
    name,
    admin,
    async open(options = {}, how = {}) {
      const pipeline = await openPipeline({ kafka: { brokers }, name, ...options }, { create: true, ...how });
      onTestFinished(pipeline.close);
      return pipeline;
    },
    /** Makes the planned topics. `changes` has, by role, what to make otherwise, or null for no topic. */
    async make(partitions, changes = {}) {
      const plans = topicPlans(name, partitions).filter(({ role }) => changes[role] !== null);
      const topics = plans.map((plan) => {
        const { topic, partitions: numPartitions, config } = { ...plan, ...changes[plan.role] };
        const configEntries = Object.entries(config).map(([key, value]) => ({ name: key, value: String(value) }));
        return { topic, numPartitions, configEntries };
      });
      await admin.createTopics({ topics, waitForLeaders: false });
      for (const { topic } of topics) await eventually(topic, () => countOf(topic));
    },
    async grow(roles, count) {
      const topicPartitions = roles.map((role) => ({ topic: `${name}.${role}`, count }));
      await admin.createPartitions({ topicPartitions });
      for (const { topic } of topicPartitions) await eventually(topic, async () => (await countOf(topic)) === count);
    },
  };
}
