import type { Cluster } from './cluster.ts';
import { needing } from './faults.ts';
import { byTopic, type Position, partitionKey, type TopicPartition } from './records.ts';

const QUERIES = {
  first: { timestamp: -2, isolationLevel: 0 },
  /** Past everything written, open transactions included. Reading up to here misses nothing already committed. */
  end: { timestamp: -1, isolationLevel: 0 },
  /** Up to the first open transaction: what can be read right now. */
  stable: { timestamp: -1, isolationLevel: 1 },
};

export async function partitionsOf(cluster: Cluster, topic: string, maxAgeMs?: number): Promise<TopicPartition[]> {
  const { partitions } = await cluster.retry(() => cluster.topic(topic, maxAgeMs));
  return partitions.map((_, partition) => ({ topic, partition }));
}

/** In the order of `partitions`. `sinceMs` asks for the first record sent from that time on, and gives -1 for none. */
export async function offsetsOf(
  cluster: Cluster,
  partitions: readonly TopicPartition[],
  which: keyof typeof QUERIES | { readonly sinceMs: number },
): Promise<Position[]> {
  const { timestamp, isolationLevel } =
    typeof which === 'string' ? QUERIES[which] : { ...QUERIES.end, timestamp: which.sinceMs };
  const replies = await cluster.sendToLeaders(partitions, (broker, led) =>
    broker.listOffsets({ isolationLevel, topics: byTopic(led.map((item) => ({ ...item, timestamp }))) }),
  );
  return inOrder(
    partitions,
    replies.flatMap(({ responses }) => responses),
  );
}

/** A group's committed offsets, with -1 where it has none. */
export async function groupOffsets(
  cluster: Cluster,
  groupId: string,
  partitions: readonly TopicPartition[],
): Promise<Position[]> {
  return (await groupStanding(cluster, groupId, partitions)).positions;
}

/** The same, with the distinct notes that the members left beside them. */
export async function groupStanding(
  cluster: Cluster,
  groupId: string,
  partitions: readonly TopicPartition[],
): Promise<{ positions: Position[]; notes: string[] }> {
  const request = { groupId, topics: byTopic(partitions) };
  const { responses } = await cluster.sendToCoordinator('group', groupId, (broker) => broker.offsetFetch(request));
  const notes = responses.flatMap((topic) => topic.partitions.flatMap(({ metadata }) => metadata || []));
  return { positions: inOrder(partitions, responses), notes: [...new Set(notes)] };
}

/** Deletes every record before each position. A topic at a time: kafkajs cannot read an error in a reply of several. */
export async function trimBefore(cluster: Cluster, positions: readonly Position[]): Promise<void> {
  for (const { topic, partitions } of byTopic(positions)) {
    await cluster.sendToLeaders(partitions, (broker, led) =>
      broker.deleteRecords({ topics: byTopic(led) }).catch(needing({ topic: ['Delete', topic] })),
    );
  }
}

function inOrder(
  partitions: readonly TopicPartition[],
  replies: readonly { topic: string; partitions: { partition: number; offset: string }[] }[],
): Position[] {
  const offsets = new Map<string, number>();
  for (const { topic, partitions } of replies) {
    for (const { partition, offset } of partitions) offsets.set(partitionKey({ topic, partition }), Number(offset));
  }
  return partitions.map(({ topic, partition }) => ({
    topic,
    partition,
    offset: offsets.get(partitionKey({ topic, partition })) ?? -1,
  }));
}
