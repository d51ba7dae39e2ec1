// Where the enrichers and the ingest services stand in their input. The pipeline's partitions are shares of the work,
// and keep their number. An input topic may have more partitions or fewer: its partition p belongs to share p % shares.
import type { EnricherProgress } from '../../../schemas/internal/records.ts';
import { readLast } from '../kafka/read-log.ts';
import { type Outgoing, type Position, partitionKey, type TopicPartition } from '../kafka/records.ts';
import { decodeOwn, type Pipeline } from './pipeline.ts';

/** The services that work share by share. */
export type SharingService = 'enricher' | 'ingest';

export const eventTopics = ({ topics }: Pipeline): string[] => [topics.trips, topics.readings];

export const shareOf = ({ partitions }: Pipeline, { partition }: TopicPartition): number => partition % partitions;

/** The topic of a service's places, and the beginning of its input topics' names, which is not stored. */
function logOf({ topics, name }: Pipeline, service: SharingService): { topic: string; prefix: string } {
  return service === 'enricher' ? { topic: topics.progress, prefix: `${name}.` } : { topic: topics.feed, prefix: '' };
}

/** What a share last committed. It names only the partitions that it has read from. */
export async function readPlaces(pipeline: Pipeline, service: SharingService, share: number): Promise<Position[]> {
  const { topic, prefix } = logOf(pipeline, service);
  const last = await readLast(pipeline.cluster, { topic, partition: share });
  return last ? placesOf(decodeOwn(pipeline.codecs.progress, topic, last).offsets, prefix, share) : [];
}

export function placesOutput(
  pipeline: Pipeline,
  service: SharingService,
  share: number,
  places: readonly Position[],
): Outgoing {
  const { topic, prefix } = logOf(pipeline, service);
  const value = pipeline.codecs.progress.encode({ offsets: storedOffsets(places, prefix) });
  return { topic, partition: share, records: [{ key: 'offsets', value }] };
}

export function storedOffsets(places: readonly Position[], prefix = ''): EnricherProgress['offsets'] {
  const keyOf = (place: Position): string => `${partitionKey(place).slice(prefix.length)}/${place.topicId ?? ''}`;
  return Object.fromEntries(places.map((place) => [keyOf(place), place.offset]));
}

export function placesOf(offsets: EnricherProgress['offsets'], prefix = '', share = 0): Position[] {
  return Object.entries(offsets).map(([key, offset]) => {
    const [topic, partition = share, topicId] = key.split('/');
    return { topic: prefix + topic, partition: Number(partition), offset, topicId: topicId || null };
  });
}
