import { byTopic, partitionKey, type TopicPartition } from '../records.ts';
import { errorOfCode, produceResponse, RequestEncoder } from './kafkajs.ts';
import type { BrokerRequests, Encoder } from './kafkajs-types.ts';

export interface EncodedBatch extends TopicPartition {
  readonly bytes: Buffer;
}

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 5000;

/** Appends one batch to each partition, and gives each batch's first offset by `partitionKey`. */
export async function produceTo(
  broker: BrokerRequests,
  transactionalId: string | null,
  batches: readonly EncodedBatch[],
): Promise<Map<string, number>> {
  const { topics } = await broker.connectionPool.send({
    request: { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode: async () => encode(transactionalId, batches) },
    response: { decode: produceResponse.decode, parse: async (reply) => reply },
  });
  const offsets = new Map<string, number>();
  for (const { topicName: topic, partitions } of topics) {
    for (const { partition, errorCode, baseOffset } of partitions) {
      if (errorCode !== 0) throw errorOfCode(errorCode);
      offsets.set(partitionKey({ topic, partition }), Number(baseOffset));
    }
  }
  return offsets;
}

function encode(transactionalId: string | null, batches: readonly EncodedBatch[]): Encoder {
  const topics = byTopic(batches);
  const request = new RequestEncoder(batches.reduce((sum, { bytes }) => sum + bytes.length, 511));
  request.writeString(transactionalId).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_TIMEOUT_MS);
  request.writeInt32(topics.length);
  for (const { topic, partitions } of topics) {
    request.writeString(topic).writeInt32(partitions.length);
    for (const { partition, bytes } of partitions) request.writeInt32(partition).writeBytes(bytes);
  }
  return request;
}
