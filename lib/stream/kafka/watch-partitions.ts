import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import { faultType } from './faults.ts';
import { type Position, partitionKey, type TopicPartition } from './records.ts';

const WATCH_MS = 2000;

export type Present = TopicPartition & Required<Pick<Position, 'topicId'>>;

/** The partitions that `topics` have at this moment. A topic that an admin has deleted has none. */
export async function presentPartitions(cluster: Cluster, topics: readonly string[]): Promise<Present[]> {
  const ofTopic = (topic: string): Promise<Present[]> =>
    cluster.topic(topic, 0).then(
      ({ id, partitions }) => partitions.map((_, partition) => ({ topic, partition, topicId: id })),
      (error) => (faultType(error) === 'UNKNOWN_TOPIC_OR_PARTITION' ? [] : Promise.reject(error)),
    );
  return (await cluster.retry(() => Promise.all(topics.map(ofTopic)))).flat();
}

/** The place in each of `partitions`, which is its beginning where `places` has none. */
export function placesIn(partitions: readonly Present[], places: readonly Position[]): Position[] {
  const known = new Map(places.map((place) => [partitionKey(place), place]));
  return partitions.map((partition) => known.get(partitionKey(partition)) ?? { ...partition, offset: 0 });
}

/** As `placesIn`, but a place in a topic that has since been made again is the new one's beginning. */
export function offsetsIn(partitions: readonly Present[], places: readonly Position[]): Position[] {
  return placesIn(partitions, places).map((place, i) =>
    place.topicId && place.topicId !== partitions[i].topicId ? { ...partitions[i], offset: 0 } : place,
  );
}

/** A fork that closes itself once `topics` have other partitions or ids than `known`. What waits on it is then aborted. */
export function untilPartitionsChange(shared: Cluster, topics: readonly string[], known: readonly Present[]): Cluster {
  const cluster = shared.fork();
  const shapeOf = (partitions: readonly Present[]): string =>
    partitions.map(({ topic, topicId }) => topic + topicId).join();
  const watch = async (): Promise<void> => {
    for (let present = known; shapeOf(present) === shapeOf(known); ) {
      await sleep(WATCH_MS, undefined, { signal: cluster.signal });
      // The reader meets the same trouble, and reports it.
      present = await presentPartitions(cluster, topics).catch(() => known);
    }
  };
  const close = (): void => cluster.close();
  watch().then(close, close);
  return cluster;
}

export async function closed({ signal }: Cluster): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
