// kafkajs's own Metadata request gives neither a topic's id nor its leaders' epochs, takes an empty list of topics to
// mean all of them, and fails if any partition has no leader.
import type { Right } from '../rights.ts';
import type { BrokerRequests, Node } from './kafkajs-types.ts';
import { exchange, type WireReader } from './wire.ts';

export interface PartitionInfo {
  /** A node id, or -1 while there is none. */
  readonly leader: number;
  readonly leaderEpoch: number;
  readonly replicas: readonly number[];
}

export interface TopicInfo {
  readonly name: string;
  /** Not 0 for a topic that is missing, or that the user may not see. It then has no partitions. */
  readonly errorCode: number;
  /** A topic that is deleted and made again gets another. Null from brokers before 2.8. */
  readonly id: string | null;
  readonly partitions: readonly PartitionInfo[];
  /** The user's own, if they were asked for. */
  readonly rights: readonly Right[];
}

const METADATA = 3;
/** Each right's bit in a reply. */
const BITS = { Read: 3, Write: 4, Create: 5, Delete: 6, Alter: 7, Describe: 8, DescribeConfigs: 10 };

/** The brokers that are up, and each of `topics`, or with null all that the user may see. Asking creates none. */
export function readMetadata(
  broker: BrokerRequests,
  topics: readonly string[] | null,
  withRights: boolean,
): Promise<{ brokers: Node[]; topics: TopicInfo[] }> {
  const hasIds = broker.versions[METADATA].maxVersion >= 10;
  return exchange(
    broker,
    { apiKey: METADATA, apiName: 'Metadata', apiVersion: hasIds ? 10 : 8, flexible: hasIds },
    (request) => {
      request.structures(topics, (topic) => {
        if (hasIds) request.uuid(null);
        request.string(topic);
      });
      request.to.writeBoolean(false); // create missing topics
      request.to.writeBoolean(false).writeBoolean(withRights); // list the rights on the cluster, on the topics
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
  const id = hasIds ? reply.uuid() : null;
  reply.from.readBoolean(); // is internal
  const partitions: PartitionInfo[] = [];
  reply.structures(() => {
    reply.from.readInt16(); // an error, which the leader also shows
    partitions[int()] = { leader: int(), leaderEpoch: int(), replicas: reply.list(int) };
    reply.list(int); // replicas in sync
    reply.list(int); // offline replicas
  });
  const bits = int();
  const rights = (Object.keys(BITS) as Right[]).filter((right) => bits & (1 << BITS[right]));
  return { name, errorCode, id, partitions, rights };
}
