import type { ReplayEntry } from '../../../schemas/internal/records.ts';
import { readAll } from '../kafka/read-log.ts';
import type { Outgoing } from '../kafka/records.ts';
import { decodeOwn, type Pipeline } from './pipeline.ts';

/** Every replay of the pipeline as it last stood, oldest first. Only the last can be unfinished. */
export async function readReplays({ cluster, topics, codecs }: Pipeline): Promise<ReplayEntry[]> {
  const records = await readAll(cluster, { topic: topics.replays, partition: 0 });
  const latest = new Map(records.map((record) => [String(record.key).split('/')[0], record]));
  const entries = [...latest.values()].map((record) => decodeOwn(codecs.replays, topics.replays, record));
  return entries.sort((a, b) => a.firstSequence - b.firstSequence);
}

/** Kafka's numbers for the producers that have replayed into the pipeline. */
export async function readReplayProducers({ cluster, topics }: Pipeline): Promise<Set<number>> {
  const records = await readAll(cluster, { topic: topics.replays, partition: 0 });
  return new Set(records.map(({ producerId }) => producerId));
}

/** The key names the producer, so that compaction leaves a record of each one that took part. */
export function replayRecord({ topics, codecs }: Pipeline, entry: ReplayEntry, producerId: string): Outgoing {
  const records = [{ key: `${entry.firstSequence}/${producerId}`, value: codecs.replays.encode(entry) }];
  return { topic: topics.replays, partition: 0, records };
}
