import { byTopic, type TopicPartition } from '../records.ts';
import { errorOfCode } from './kafkajs.ts';
import type { BrokerRequests, TransactionalIdentity } from './kafkajs-types.ts';
import { exchange } from './wire.ts';

const OPERATION_NOT_ATTEMPTED = 55;

/** Begins a transaction. One topic's refusal marks all the others as not attempted, and kafkajs reports those. */
export async function addPartitions(
  broker: BrokerRequests,
  { transactionalId, producerId, producerEpoch }: TransactionalIdentity,
  partitions: readonly TopicPartition[],
): Promise<void> {
  const results = await exchange(
    broker,
    { apiKey: 24, apiName: 'AddPartitionsToTxn', apiVersion: 1, flexible: false },
    (request) => {
      request.to.writeString(transactionalId).writeInt64(producerId).writeInt16(producerEpoch);
      request.structures(byTopic(partitions), ({ topic, partitions }) => {
        request.string(topic);
        request.structures(partitions, ({ partition }) => request.to.writeInt32(partition));
      });
    },
    (reply) =>
      reply.structures(() => {
        const topic = reply.string();
        return reply.structures(() => ({ topic, partition: reply.from.readInt32(), code: reply.from.readInt16() }));
      }),
  );
  const failures = results.flat().filter(({ code }) => code !== 0);
  const cause = failures.find(({ code }) => code !== OPERATION_NOT_ATTEMPTED) ?? failures[0];
  if (cause) throw errorOfCode(cause.code, { topic: ['Write', cause.topic] });
}
