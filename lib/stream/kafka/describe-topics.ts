import type { Cluster } from './cluster.ts';
import { ask, CODES, expectCodes } from './protocol/admin-requests.ts';
import { MissingRight } from './rights.ts';

export interface TopicShape {
  readonly partitions: number;
  /** Of the partition that has fewest, whether or not their brokers are up. */
  readonly copies: number;
}

export type TopicConfig = Readonly<Record<string, string | undefined>>;

const TOPIC_RESOURCE = 2;

/** Those of `topics` that exist, asked afresh in one request; without `topics`, all that the user may see. */
export async function describeTopics(cluster: Cluster, topics?: readonly string[]) {
  const { brokers, topicMetadata } = await cluster.retry(async () => {
    const request = { topics: topics ?? [], allowAutoTopicCreation: false };
    const reply = await cluster.sendToAny((broker) => ask(broker, 'metadata/v4', request));
    const results = reply.topicMetadata.map(({ topicErrorCode }) => ({ errorCode: topicErrorCode }));
    if (topics) expectCodes(results, CODES.unknownTopic, CODES.topicDenied);
    return reply;
  });
  const denied = topicMetadata.filter(({ topicErrorCode }) => topicErrorCode === CODES.topicDenied);
  if (denied.length > 0) throw new MissingRight('Describe', 'topic', denied.map(({ topic }) => topic).sort());
  const shapes = new Map<string, TopicShape>();
  for (const { topic, topicErrorCode, partitionMetadata: partitions } of topicMetadata) {
    if (topicErrorCode === CODES.unknownTopic) continue;
    const copies = Math.min(...partitions.map(({ replicas }) => replicas.length));
    shapes.set(topic, { partitions: partitions.length, copies });
  }
  return { shapes, brokersUp: brokers.length };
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
