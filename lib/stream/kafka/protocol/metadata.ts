// kafkajs's own Metadata request gives neither a topic's id nor its leaders' epochs, takes an empty list of topics to
// mean all of them, and fails if any partition has no leader.
import { errorOfCode } from './kafkajs.ts';
import type { BrokerRequests, Node } from './kafkajs-types.ts';
import { exchange, type WireReader } from './wire.ts';

export interface PartitionInfo {
  /** A node id, or -1 while there is none. */
  readonly leader: number;
  readonly leaderEpoch: number;
  readonly replicas: readonly number[];
}

export interface TopicInfo {
  /** A topic that is deleted and made again gets another. Null from brokers before 2.8. */
  readonly id: string | null;
  readonly partitions: readonly PartitionInfo[];
}

const METADATA = 3;

/** The brokers that are up, and each of `topics`. No topic is created by asking. */
export function readMetadata(
  broker: BrokerRequests,
  topics: readonly string[],
): Promise<{ brokers: Node[]; topics: TopicInfo[] }> {
  const hasIds = broker.versions[METADATA].maxVersion >= 10;
  return exchange(
    broker,
    { apiKey: METADATA, apiName: 'Metadata', apiVersion: hasIds ? 10 : 7, flexible: hasIds },
    (request) => {
      request.structures(topics, (topic) => {
        if (hasIds) request.uuid(null);
        request.string(topic);
      });
      request.to.writeBoolean(false); // create missing topics
      if (hasIds) request.to.writeBoolean(false).writeBoolean(false); // list the rights on the cluster, on the topics
    },
    (reply) => {
      const brokers = reply.structures(() => {
        const node = { nodeId: reply.from.readInt32(), host: reply.string(), port: reply.from.readInt32() };
        reply.string(); // rack
        return node;
      });
      reply.string(); // cluster id
      reply.from.readInt32(); // controller
      return { brokers, topics: reply.structures(() => readTopic(reply, hasIds)) };
    },
  );
}

function readTopic(reply: WireReader, hasIds: boolean): TopicInfo {
  const int = (): number => reply.from.readInt32();
  const errorCode = reply.from.readInt16();
  const name = reply.string();
  if (errorCode !== 0) throw errorOfCode(errorCode, { topic: ['Describe', name] });
  const id = hasIds ? reply.uuid() : null;
  reply.from.readBoolean(); // is internal
  const partitions: PartitionInfo[] = [];
  reply.structures(() => {
    reply.from.readInt16(); // an error, which the leader also shows
    partitions[int()] = { leader: int(), leaderEpoch: int(), replicas: reply.list(int) };
    reply.list(int); // replicas in sync
    reply.list(int); // offline replicas
  });
  if (hasIds) int(); // rights
  return { id, partitions };
}
