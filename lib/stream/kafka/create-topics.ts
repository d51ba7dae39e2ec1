import type { Cluster } from './cluster.ts';
import { faultType } from './faults.ts';
import { offsetsOf, partitionsOf } from './offsets.ts';

export interface TopicPlan {
  readonly topic: string;
  readonly partitions: number;
  readonly config: Readonly<Record<string, string | number>>;
}

/** Creates those that are missing, and returns once their leaders answer. Safe to call from many processes at once. */
export async function createTopics(cluster: Cluster, plans: readonly TopicPlan[], replication?: number): Promise<void> {
  const replicationFactor = replication ?? Math.min(3, cluster.brokerCount);
  // With three copies a write needs two, so one broker may be lost and a committed record never is.
  const safety = { 'min.insync.replicas': Math.max(1, replicationFactor - 1), 'unclean.leader.election.enable': false };
  const missing = await missingOf(cluster, plans);
  if (missing.length === 0) return;
  const topics = missing.map(({ topic, partitions, config }) => ({
    topic,
    numPartitions: partitions,
    replicationFactor,
    configEntries: Object.entries({ ...safety, ...config }).map(([name, value]) => ({ name, value: String(value) })),
  }));
  try {
    await cluster.retry(() => cluster.sendToAny((broker) => broker.createTopics({ topics })));
  } catch (error) {
    if (faultType(error) !== 'TOPIC_ALREADY_EXISTS') throw error;
  }
  for (const { topic } of missing) await offsetsOf(cluster, await partitionsOf(cluster, topic), 'end');
}

export function topicExists(cluster: Cluster, topic: string): Promise<boolean> {
  return cluster.retry(() =>
    cluster.leaders(topic).then(
      () => true,
      (error) => (faultType(error) === 'UNKNOWN_TOPIC_OR_PARTITION' ? false : Promise.reject(error)),
    ),
  );
}

async function missingOf(cluster: Cluster, plans: readonly TopicPlan[]): Promise<TopicPlan[]> {
  const present = await Promise.all(plans.map(({ topic }) => topicExists(cluster, topic)));
  return plans.filter((_, i) => !present[i]);
}
