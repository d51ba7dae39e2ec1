import type { Right } from '../rights.ts';
import { CODES } from './admin-requests.ts';
import { RequestEncoder, ResponseDecoder } from './kafkajs.ts';
import type { BrokerRequests } from './kafkajs-types.ts';

/** Each right's bit in a reply. */
const BITS: Record<Right, number> = { Read: 3, Write: 4, Create: 5, Delete: 6, Describe: 8, DescribeConfigs: 10 };

/** This user's rights on each of the topics that is not known to be missing: Metadata v8, which kafkajs lacks. */
export function topicRights(broker: BrokerRequests, topics: readonly string[]): Promise<Map<string, Right[]>> {
  const encode = async () => {
    const fields = new RequestEncoder().writeInt32(topics.length);
    for (const topic of topics) fields.writeString(topic);
    // Create missing topics; give the rights on the cluster; give the rights on topics.
    return fields.writeBoolean(false).writeBoolean(false).writeBoolean(true);
  };
  return broker.connectionPool.send({
    request: { apiKey: 3, apiVersion: 8, apiName: 'Metadata', encode },
    response: { decode, parse: async (reply) => reply },
  });
}

async function decode(bytes: Buffer): Promise<Map<string, Right[]>> {
  const from = new ResponseDecoder(bytes);
  const [int, text] = [() => from.readInt32(), () => from.readString()];
  const rights = new Map<string, Right[]>();
  int(); // throttle time
  from.readArray(() => [int(), text(), int(), text()]); // brokers: id, host, port, rack
  text(); // cluster id
  int(); // controller id
  from.readArray(() => {
    const [code, topic] = [from.readInt16(), text(), from.readInt8()]; // error, name, whether internal
    // Partitions: error, index, leader, leader epoch, then all, in-sync and offline replicas.
    from.readArray(() => [from.readInt16(), int(), int(), int(), [1, 2, 3].map(() => from.readArray(int))]);
    const bits = int();
    const held = (Object.keys(BITS) as Right[]).filter((right) => bits & (1 << BITS[right]));
    if (code === CODES.none || code === CODES.topicDenied) rights.set(topic, held);
  });
  return rights;
}
