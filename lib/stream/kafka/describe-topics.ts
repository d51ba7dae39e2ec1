import type { Cluster } from './cluster.ts';
import { ask, CODES, expectCodes } from './protocol/admin-requests.ts';
import { MissingRight, type Right } from './rights.ts';

export interface TopicShape {
  readonly partitions: number;
  /** Of the partition that has fewest, whether or not their brokers are up. */
  readonly copies: number;
}

export type TopicConfig = Readonly<Record<string, string | undefined>>;

const TOPIC_RESOURCE = 2;

/** Those of `topics` that exist, asked afresh in one request; without `topics`, all that the user may see. */
export async function describeTopics(cluster: Cluster, topics?: readonly string[]) {
  const { brokers, topics: found } = await cluster.retry(async () => {
    const reply = await cluster.metadata(topics ?? null);
    if (topics) expectCodes(reply.topics, CODES.unknownTopic, CODES.topicDenied);
    return reply;
  });
  const denied = found.filter(({ errorCode }) => errorCode === CODES.topicDenied);
  if (denied.length > 0) throw new MissingRight('Describe', 'topic', denied.map(({ name }) => name).sort());
  const shapes = new Map<string, TopicShape>();
  for (const { name, errorCode, partitions } of found) {
    if (errorCode === CODES.unknownTopic) continue;
    const copies = Math.min(...partitions.map(({ replicas }) => replicas.length));
    shapes.set(name, { partitions: partitions.length, copies });
  }
  return { shapes, brokersUp: brokers.length };
}

/** This user's rights on each of the topics that is not known to be missing. */
export async function describeRights(
  cluster: Cluster,
  topics: readonly string[],
): Promise<Map<string, readonly Right[]>> {
  const reply = await cluster.retry(() => cluster.metadata(topics, { withRights: true }));
  const told = reply.topics.filter(({ errorCode }) => errorCode === CODES.none || errorCode === CODES.topicDenied);
  return new Map(told.map(({ name, rights }) => [name, rights]));
}

/** The values in force, the broker's defaults included, by topic. Null where the user lacks DescribeConfigs. */
export async function describeConfigs(cluster: Cluster, topics: readonly string[], configNames: readonly string[]) {
  const request = { resources: topics.map((name) => ({ type: TOPIC_RESOURCE, name, configNames })) };
  const resources = await cluster.retry(async () => {
    const reply = await cluster.sendToAny((broker) => ask(broker, 'describeConfigs/v2', request));
    expectCodes(reply.resources, CODES.unknownTopic, CODES.topicDenied);
    return reply.resources;
  });
  const configs = new Map<string, TopicConfig | null>();
  for (const { resourceName, errorCode, configEntries } of resources) {
    const entries = configEntries.map(({ configName, configValue }) => [configName, configValue ?? undefined]);
    if (errorCode === CODES.unknownTopic) continue;
    configs.set(resourceName, errorCode === CODES.topicDenied ? null : Object.fromEntries(entries));
  }
  return configs;
}
