import { metadataResponse, RequestEncoder } from './kafkajs.ts';
import type { BrokerRequests, Node } from './kafkajs-types.ts';

/**
 * The cluster's brokers, and no topic. kafkajs takes an empty list of topics to mean all of them, and then fails if
 * any one has no leader, though it be a stranger's.
 */
export async function listBrokers(broker: BrokerRequests): Promise<Node[]> {
  const noTopics = async () => new RequestEncoder().writeInt32(0).writeBoolean(false);
  const { brokers } = await broker.connectionPool.send({
    request: { apiKey: 3, apiVersion: 4, apiName: 'Metadata', encode: noTopics },
    response: { decode: metadataResponse.decode, parse: async (reply) => reply },
  });
  return brokers;
}
