import {
  type InputRecord,
  type PipelineEvent,
  STREAM_KINDS,
  type StreamKind,
  streamOfEvent,
} from '../../../schemas/events.ts';
import type { StoredCommand } from '../../../schemas/internal/records.ts';
import { partitionsOf } from '../kafka/offsets.ts';
import { partitionFor } from '../kafka/partitioner.ts';
import type { Outgoing, OutgoingRecord } from '../kafka/records.ts';
import type { PersonalHashing } from './personal-hashing.ts';
import type { Pipeline } from './pipeline.ts';

/** Live events, each to the trips or the readings topic. Resolves once Kafka has them all. */
export async function publishEvents(
  pipeline: Pipeline,
  events: readonly PipelineEvent[],
  hashing?: PersonalHashing,
): Promise<void> {
  const { cluster, topics, publisher } = pipeline;
  const recordsFor = async (stored: readonly PipelineEvent[], stream: StreamKind): Promise<Outgoing[]> => {
    const [topic, mine] = [topics[stream], stored.filter((event) => streamOfEvent(event) === stream)];
    return mine.length === 0 ? [] : inputRecords(pipeline, topic, (await partitionsOf(cluster, topic)).length, mine);
  };
  await publisher.publish(async () => {
    const stored = (await hashing?.of(events)) ?? events;
    return (await Promise.all(STREAM_KINDS.map((stream) => recordsFor(stored, stream)))).flat();
  });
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
