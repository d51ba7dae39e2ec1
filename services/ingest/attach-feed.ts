import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { createTopics } from '../../lib/stream/kafka/create-topics.ts';
import { groupOffsets, offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Position } from '../../lib/stream/kafka/records.ts';
import { countMembers } from '../../lib/stream/kafka/remove.ts';
import type { Present } from '../../lib/stream/kafka/watch-partitions.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import { claimFeed, readFeed } from '../../lib/stream/topics/feed.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { groupOf, topicPlans } from '../../lib/stream/topics/topics.ts';
import { needsRegistry } from './feed-reader.ts';
import type { FeedShare } from './feed-share.ts';
import { feedPartitions, latestRecords } from './sample-feed.ts';

export interface FeedSource {
  readonly topics: readonly string[];
  /** Where a topic that is new to the pipeline is first read. Later starts go on from the last commit. */
  readonly fromBeginning: boolean;
  readonly share?: FeedShare | undefined;
}

/** Refuses what `attachFeed` would, and changes nothing. */
export async function checkFeed(pipeline: Pipeline, { topics }: FeedSource): Promise<Present[]> {
  const partitions = await feedPartitions(pipeline, topics);
  // Without this, a missing flag would send the whole topic to the rejects.
  const latest = pipeline.confluentFraming ? [] : await latestRecords(pipeline, partitions, 10);
  const records = latest.flatMap(({ records }) => records).filter(({ value }) => value !== null);
  if (records.length > 0 && records.every(needsRegistry)) {
    const cause = `The latest records of ${topics.join(', ')} name their schemas by a registry's ids.`;
    throw new TripcastError('settings', `${cause} Give every service --schema-registry URL.`);
  }
  if (!isSameFeed((await readFeed(pipeline)).topics, topics)) await refuseWhileIngesting(pipeline);
  return partitions;
}

/** Makes the topics the pipeline's feed, and fixes where it begins in each that is new to it. */
export async function attachFeed(pipeline: Pipeline, source: FeedSource, logger: Logger): Promise<void> {
  const { cluster, name, partitions: shares } = pipeline;
  const partitions = await checkFeed(pipeline, source);
  // The other services go on without this topic if they may not create it. This says what the admin must do.
  await createTopics(
    cluster,
    topicPlans(name, shares).filter(({ role }) => role === 'feed'),
  );
  const feed = await readFeed(pipeline);
  const fresh = source.topics.filter((topic) => !feed.starts.some((start) => start.topic === topic));
  if (source.fromBeginning && fresh.length === 0) {
    logger.info('--from-beginning holds for a first start only. Going on from the last commit.');
  }
  if (isSameFeed(feed.topics, source.topics) && feed.confluentFraming === pipeline.confluentFraming) return;
  const dropped = feed.topics.filter((topic) => !source.topics.includes(topic));
  if (dropped.length > 0) logger.warn(`Pipeline "${name}" no longer reads ${dropped.join(', ')}.`);
  const starts = await startsOf(pipeline, partitions, source.fromBeginning);
  await claimFeed(pipeline, starts);
  const isResumed = (topic: string): boolean => starts.some((start) => start.topic === topic && start.resumed);
  for (const topic of fresh) {
    const where = source.fromBeginning ? 'its beginning' : 'its end, so the records that it holds now are not read';
    if (!isResumed(topic)) logger.info(`Pipeline "${name}" begins ${topic} at ${where}.`);
    else logger.warn(`${pipeline.topics.feed} has lost its place in ${topic}. Going on from the consumer group's.`);
  }
}

/** From now on the trainer no longer waits for ingest. Gives the topics that were the feed. */
export async function detachFeed(pipeline: Pipeline): Promise<readonly string[]> {
  const { topics } = await readFeed(pipeline);
  if (topics.length === 0) return topics;
  await refuseWhileIngesting(pipeline);
  await claimFeed(pipeline, []);
  return topics;
}

export const isSameFeed = (a: readonly string[], b: readonly string[]): boolean =>
  a.toSorted().join() === b.toSorted().join();

/** The members of a group share the work, so two with different topics would each leave part of theirs unread. */
async function refuseWhileIngesting(pipeline: Pipeline): Promise<void> {
  const { cluster, name } = pipeline;
  const { topics } = await readFeed(pipeline);
  if (topics.length === 0 || (await countMembers(cluster, groupOf(name, 'ingest'))) === 0) return;
  const fix = 'Stop it first. One ingest can read several topics, and another pipeline needs its own --name.';
  throw new TripcastError('settings', `An ingest is feeding pipeline "${name}" from ${topics.join(', ')}. ${fix}`);
}

/** The group has offsets in a topic that is new to the pipeline only if an admin deleted the pipeline's own record. */
async function startsOf({ cluster, name }: Pipeline, partitions: readonly Present[], fromBeginning: boolean) {
  // Up to an open transaction: its records are still to come.
  const edges = await offsetsOf(cluster, partitions, fromBeginning ? 'first' : 'stable');
  const left = await groupOffsets(cluster, groupOf(name, 'ingest'), partitions);
  return partitions.map((partition, i): Position & { resumed: boolean } => {
    const resumed = left[i].offset >= 0 && left[i].offset <= edges[i].offset && !fromBeginning;
    return { ...partition, offset: (resumed ? left : edges)[i].offset, resumed };
  });
}
