// Kafka gives a topic a new id when it is made again, which tells a pipeline from an earlier one of its name.
import type { Cluster } from '../kafka/cluster.ts';
import type { Pipeline } from './pipeline.ts';

/** Empty on a broker before 2.8. */
export async function idsOf(cluster: Cluster, topics: readonly string[], maxAgeMs?: number): Promise<string[]> {
  const found = await cluster.retry(() => Promise.all(topics.map((name) => cluster.topic(name, maxAgeMs))));
  return found.flatMap(({ id }) => id ?? []);
}

/** Of two topics that a server may read, as an admin may make any one again. */
export function topicIdsOf({ cluster, topics }: Pipeline): Promise<string[]> {
  return idsOf(cluster, [topics.settings, topics.predictions], 0);
}

/** False where either side has no ids to tell by. */
export function areOtherTopics(ids: readonly string[], others: readonly string[]): boolean {
  return ids.length > 0 && others.length > 0 && !ids.some((id) => others.includes(id));
}
