import type { InputRecord, PipelineEvent } from '../../../schemas/events.ts';
import type { StoredCommand } from '../../../schemas/internal/records.ts';
import { partitionFor } from '../kafka/partitioner.ts';
import type { Outgoing, OutgoingRecord } from '../kafka/records.ts';
import type { Pipeline } from './pipeline.ts';

/** Live events, each to the trips or the readings topic. Resolves once Kafka has them all. */
export async function publishEvents(pipeline: Pipeline, events: readonly PipelineEvent[]): Promise<void> {
  const isTrip = ({ type }: PipelineEvent): boolean => type === 'TripStarted' || type === 'TripEnded';
  await pipeline.publisher.publish([
    ...inputRecords(pipeline, pipeline.topics.trips, events.filter(isTrip)),
    ...inputRecords(
      pipeline,
      pipeline.topics.readings,
      events.filter((event) => !isTrip(event)),
    ),
  ]);
}

/** An event goes to the partition of its id, and a watermark to every partition. */
export function inputRecords(
  { codecs, partitions }: Pipeline,
  topic: string,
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
