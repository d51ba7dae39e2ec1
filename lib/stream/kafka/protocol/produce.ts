import { byTopic, partitionKey, type TopicPartition } from '../records.ts';
import { errorOfCode, produceResponse, RequestEncoder } from './kafkajs.ts';
import type { BrokerRequests } from './kafkajs-types.ts';
import { sendPieces } from './send-pieces.ts';

export interface EncodedBatch extends TopicPartition {
  readonly bytes: Buffer;
}

const PRODUCE = { apiKey: 0, apiVersion: 7, apiName: 'Produce' };
const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 5000;

/** Appends one batch to each partition, and gives each batch's first offset by `partitionKey`. */
export async function produceTo(
  broker: BrokerRequests,
  transactionalId: string | null,
  batches: readonly EncodedBatch[],
): Promise<Map<string, number>> {
  const { topics } = await sendPieces(broker, PRODUCE, encode(transactionalId, batches), produceResponse.decode);
  const offsets = new Map<string, number>();
  for (const { topicName: topic, partitions } of topics) {
    for (const { partition, errorCode, baseOffset } of partitions) {
      if (errorCode !== 0)
        throw errorOfCode(errorCode, { topic: ['Write', topic], transactional_id: ['Write', String(transactionalId)] });
      offsets.set(partitionKey({ topic, partition }), Number(baseOffset));
    }
  }
  return offsets;
}

function encode(transactionalId: string | null, batches: readonly EncodedBatch[]): Buffer[] {
  const topics = byTopic(batches);
  const fields = new RequestEncoder();
  fields.writeString(transactionalId).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_TIMEOUT_MS);
  fields.writeInt32(topics.length);
  const pieces: Buffer[] = [];
  let taken = 0;
  for (const { topic, partitions } of topics) {
    fields.writeString(topic).writeInt32(partitions.length);
    for (const { partition, bytes } of partitions) {
      const { buffer } = fields.writeInt32(partition).writeInt32(bytes.length);
      pieces.push(buffer.subarray(taken), bytes);
      taken = buffer.length;
    }
  }
  return pieces;
}
