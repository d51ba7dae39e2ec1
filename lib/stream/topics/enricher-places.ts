// Where the enrichers stand in their input. The pipeline's partitions are shares of the work, and keep their number.
// Admins may give the input topics more partitions or fewer: partition p of those belongs to share p % partitions.
import type { EnricherProgress } from '../../../schemas/internal/records.ts';
import { readLast } from '../kafka/read-log.ts';
import { type OutgoingRecord, type Position, partitionKey, type TopicPartition } from '../kafka/records.ts';
import { decodeOwn, type Pipeline } from './pipeline.ts';

export const eventTopics = ({ topics }: Pipeline): string[] => [topics.trips, topics.readings];

export const shareOf = ({ partitions }: Pipeline, { partition }: TopicPartition): number => partition % partitions;

/** What a share last committed. It names only the partitions that it has read from. */
export async function readPlaces(pipeline: Pipeline, share: number): Promise<Position[]> {
  const { cluster, topics, codecs, name } = pipeline;
  const last = await readLast(cluster, { topic: topics.progress, partition: share });
  const offsets = last ? decodeOwn(codecs.progress, topics.progress, last).offsets : {};
  return Object.entries(offsets).map(([key, offset]) => {
    const [role, partition = share, topicId] = key.split('/');
    return { topic: `${name}.${role}`, partition: Number(partition), offset, topicId: topicId || null };
  });
}

export function placesRecord({ codecs, name }: Pipeline, places: readonly Position[]): OutgoingRecord {
  const keyOf = (place: Position): string => `${partitionKey(place).slice(name.length + 1)}/${place.topicId ?? ''}`;
  const progress: EnricherProgress = {
    offsets: Object.fromEntries(places.map((place) => [keyOf(place), place.offset])),
  };
  return { key: 'offsets', value: codecs.progress.encode(progress) };
}
