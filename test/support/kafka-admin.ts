// What a cluster's admin does to a running pipeline.
import kafkajs from 'kafkajs';
import { Cluster } from '../../lib/stream/kafka/cluster.ts';
import { createTopics } from '../../lib/stream/kafka/create-topics.ts';
import { exchange } from '../../lib/stream/kafka/protocol/wire.ts';
import { Publisher } from '../../lib/stream/kafka/publisher.ts';
import { presentPartitions } from '../../lib/stream/kafka/watch-partitions.ts';
import { eventually } from './tripcast-process.ts';

export async function kafkaAdmin(brokers) {
  const cluster = await Cluster.connect({ brokers });
  const publisher = new Publisher(cluster);
  const countOf = async (topic) => (await presentPartitions(cluster, [topic])).length;
  const leadersOf = async (topic) => (await cluster.retry(() => cluster.topic(topic, 0))).partitions;
  /** A client for each act: kafkajs's keeps connections to brokers that have since been killed. */
  async function stock(act) {
    const admin = new kafkajs.Kafka({ brokers, clientId: 'admin', logLevel: kafkajs.logLevel.NOTHING }).admin();
    return act(admin).finally(() => admin.disconnect());
  }
  const request = (apiKey, apiName, write) =>
    cluster.retry(() =>
      cluster.sendToAny((broker) =>
        exchange(broker, { apiKey, apiName, apiVersion: 0, flexible: false }, write, () => {}),
      ),
    );
  return {
    /** Gives the new number. */
    async addPartitions(topic, more) {
      const count = (await countOf(topic)) + more;
      await stock((admin) => admin.createPartitions({ topicPartitions: [{ topic, count }] }));
      await eventually('the new partitions', async () => (await countOf(topic)) === count);
      return count;
    },
    async deleteTopic(topic) {
      await stock((admin) => admin.deleteTopics({ topics: [topic] }));
      await eventually('the topic to go', async () => (await countOf(topic)) === 0);
    },
    createTopic: (topic, partitions) => createTopics(cluster, [{ topic, partitions, config: {} }]),
    publish(topic, partition, texts) {
      const records = texts.map((text) => ({ key: null, value: Buffer.from(text) }));
      return publisher.publish([{ topic, partition, records }]);
    },
    async groupOffset(groupId, topic, partition) {
      const [{ partitions }] = await stock((admin) => admin.fetchOffsets({ groupId, topics: [topic] }));
      return Number(partitions.find((found) => found.partition === partition)?.offset);
    },
    /** How many partitions each member of a settled group has. */
    async groupShares(groupId) {
      const [{ state, members }] = (await stock((admin) => admin.describeGroups([groupId]))).groups;
      const assigned = ({ memberAssignment }) => kafkajs.AssignerProtocol.MemberAssignment.decode(memberAssignment);
      return state === 'Stable'
        ? members.map((member) => Object.values(assigned(member).assignment).flat().length)
        : [];
    },
    /** Has the next replica lead each partition of the topics whose names begin so. Gives the new leaders. */
    async moveLeaders(prefix) {
      const topics = [];
      for (const topic of (await stock((admin) => admin.listTopics())).filter((name) => name.startsWith(prefix))) {
        const partitionAssignment = (await leadersOf(topic)).map(({ leader, replicas }, partition) => ({
          partition,
          replicas: [...replicas.filter((id) => id !== leader), leader],
        }));
        topics.push({ topic, partitionAssignment });
      }
      await stock((admin) => admin.alterPartitionReassignments({ topics }));
      const wanted = topics.flatMap(({ partitionAssignment }) =>
        partitionAssignment.map(({ replicas }) => replicas[0]),
      );
      await eventually('the preferred leaders', async () => {
        await request(43, 'ElectLeaders', ({ to }) => to.writeInt32(-1).writeInt32(5000)); // all topics, time-out
        const partitions = await Promise.all(topics.map(({ topic }) => leadersOf(topic)));
        return partitions.flat().every(({ leader }, i) => leader === wanted[i]);
      });
      return wanted;
    },
    /** A producer's quota on each broker, or null for none. */
    setQuota: (clientId, bytesPerSecond) =>
      request(49, 'AlterClientQuotas', ({ to }) => {
        to.writeInt32(1).writeInt32(1).writeString('client-id').writeString(clientId);
        to.writeInt32(1)
          .writeString('producer_byte_rate')
          .writeDouble(bytesPerSecond ?? 0);
        to.writeBoolean(bytesPerSecond === null).writeBoolean(false); // remove, only validate
      }),
    close: () => cluster.close(),
  };
}
