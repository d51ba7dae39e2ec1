// Kafka gives a topic a new id when it is made again, which tells a pipeline from an earlier one of its name.
import type { Pipeline } from './pipeline.ts';

/** Of two topics that a server may read, as an admin may make any one again. Empty on a broker before 2.8. */
export async function topicIdsOf({ cluster, topics }: Pipeline): Promise<string[]> {
  const found = await cluster.retry(() =>
    Promise.all([topics.settings, topics.predictions].map((name) => cluster.topic(name, 0))),
  );
  return found.flatMap(({ id }) => id ?? []);
}

/** False where either side has no ids to tell by. */
export function areOtherTopics(ids: readonly string[], others: readonly string[]): boolean {
  return ids.length > 0 && others.length > 0 && !ids.some((id) => others.includes(id));
}
