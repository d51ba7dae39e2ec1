import type { Right } from '../rights.ts';
import { CODES } from './admin-requests.ts';
import type { BrokerRequests } from './kafkajs-types.ts';
import { exchange, type WireReader } from './wire.ts';

/** Each right's bit in a reply. */
const BITS: Record<Right, number> = { Read: 3, Write: 4, Create: 5, Delete: 6, Describe: 8, DescribeConfigs: 10 };

/** This user's rights on each of the topics that is not known to be missing. */
export function topicRights(broker: BrokerRequests, topics: readonly string[]): Promise<Map<string, Right[]>> {
  return exchange(
    broker,
    { apiKey: 3, apiName: 'Metadata', apiVersion: 8, flexible: false },
    (request) => {
      request.structures(topics, (topic) => request.string(topic));
      // Create missing topics; list the rights on the cluster; list the rights on the topics.
      request.to.writeBoolean(false).writeBoolean(false).writeBoolean(true);
    },
    readRights,
  );
}

function readRights(reply: WireReader): Map<string, Right[]> {
  const { from } = reply;
  const int = (): number => from.readInt32();
  const rights = new Map<string, Right[]>();
  reply.list(() => [int(), reply.string(), int(), reply.string()]); // brokers: id, host, port, rack
  reply.string(); // cluster id
  int(); // controller
  reply.list(() => {
    const [code, topic] = [from.readInt16(), reply.string()];
    from.readBoolean(); // is internal
    // Partitions: error, index, leader, leader epoch, then all, in-sync and offline replicas.
    reply.list(() => [from.readInt16(), int(), int(), int(), [1, 2, 3].map(() => reply.list(int))]);
    const bits = int();
    const held = (Object.keys(BITS) as Right[]).filter((right) => bits & (1 << BITS[right]));
    if (code === CODES.none || code === CODES.topicDenied) rights.set(topic, held);
  });
  return rights;
}
