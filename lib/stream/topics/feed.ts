// The user's own topics that feed a pipeline. Claims on the last partition of `feed` say which they are, and where in
// them the pipeline began. Every process and every share then agrees on that, whenever it starts.
import { randomUUID } from 'node:crypto';
import { topicExists } from '../kafka/create-topics.ts';
import { readAll } from '../kafka/read-log.ts';
import type { Position } from '../kafka/records.ts';
import { decodeOwn, type Pipeline } from './pipeline.ts';
import { placesOf, storedOffsets } from './share-places.ts';

export interface Feed {
  /** Those of the last claim, sorted. None in a pipeline that has no feed. */
  readonly topics: readonly string[];
  /** Of every topic that was ever claimed, by its first claim. A partition that was added since begins at 0. */
  readonly starts: readonly Position[];
  readonly confluentFraming: boolean;
}

export async function readFeed({ cluster, topics, codecs, partitions }: Pipeline): Promise<Feed> {
  let feed: Feed = { topics: [], starts: [], confluentFraming: false };
  if (!(await topicExists(cluster, topics.feed))) return feed;
  for (const record of await readAll(cluster, { topic: topics.feed, partition: partitions })) {
    const { offsets, confluentFraming } = decodeOwn(codecs.feeds, topics.feed, record);
    const [claimed, known] = [placesOf(offsets), new Set(feed.starts.map(({ topic }) => topic))];
    feed = {
      topics: [...new Set(claimed.map(({ topic }) => topic))].sort(),
      starts: [...feed.starts, ...claimed.filter(({ topic }) => !known.has(topic))],
      confluentFraming,
    };
  }
  return feed;
}

/** Makes the topics of `starts` the pipeline's feed. With none, it has no feed any more. */
export async function claimFeed(pipeline: Pipeline, starts: readonly Position[]): Promise<void> {
  const { publisher, topics, codecs, partitions, confluentFraming } = pipeline;
  const value = codecs.feeds.encode({ offsets: storedOffsets(starts), confluentFraming });
  // A key of its own keeps each claim from compaction.
  await publisher.publish([{ topic: topics.feed, partition: partitions, records: [{ key: randomUUID(), value }] }]);
}
