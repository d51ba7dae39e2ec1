import type { InputRecord, PipelineEvent } from '../../../schemas/events.ts';
import type { StoredCommand } from '../../../schemas/internal/records.ts';
import { partitionsOf } from '../kafka/offsets.ts';
import { partitionFor } from '../kafka/partitioner.ts';
import type { Outgoing, OutgoingRecord } from '../kafka/records.ts';
import type { Pipeline } from './pipeline.ts';

/** Live events, each to the trips or the readings topic. Resolves once Kafka has them all. */
export async function publishEvents(pipeline: Pipeline, events: readonly PipelineEvent[]): Promise<void> {
  const isTrip = ({ type }: PipelineEvent): boolean => type === 'TripStarted' || type === 'TripEnded';
  const { cluster, topics, publisher } = pipeline;
  const recordsFor = async (topic: string, mine: readonly PipelineEvent[]): Promise<Outgoing[]> =>
    mine.length === 0 ? [] : inputRecords(pipeline, topic, (await partitionsOf(cluster, topic)).length, mine);
  const readings = events.filter((event) => !isTrip(event));
  await publisher.publish(async () => [
    ...(await recordsFor(topics.trips, events.filter(isTrip))),
    ...(await recordsFor(topics.readings, readings)),
  ]);
}

/** An event goes to the partition of its id, and a watermark to each of the `partitions`. */
export function inputRecords(
  { codecs }: Pipeline,
  topic: string,
  partitions: number,
  inputs: readonly InputRecord[],
): Outgoing[] {
  const lists: OutgoingRecord[][] = Array.from({ length: partitions }, () => []);
  for (const input of inputs) {
    const value = codecs.events.encode(input);
    if (input.type === 'Watermark') for (const list of lists) list.push({ key: null, value });
    else lists[partitionFor(input.id, partitions)].push({ key: input.id, value });
  }
  return lists.map((records, partition) => ({ topic, partition, records }));
}

/** The trainer answers with a notice that has the same `issuedAt`. */
export async function publishCommand({ publisher, topics, codecs }: Pipeline, command: StoredCommand): Promise<void> {
  const records = [{ key: null, value: codecs.commands.encode(command) }];
  await publisher.publish([{ topic: topics.commands, partition: 0, records }]);
}
