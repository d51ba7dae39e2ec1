// A pipeline keeps one number of partitions for life, since the order in which the trainer takes its examples depends
// on it. An admin may add partitions to any topic, so the number is stored rather than counted.
import { DecodeError } from '../../../schemas/codec.ts';
import type { Codecs } from '../../../schemas/codecs.ts';
import type { InternalCodecs } from '../../../schemas/internal/records.ts';
import type { Cluster } from '../kafka/cluster.ts';
import { topicExists } from '../kafka/create-topics.ts';
import { describeTopics } from '../kafka/describe-topics.ts';
import type { Publisher } from '../kafka/publisher.ts';
import { readAll, readLast } from '../kafka/read-log.ts';
import { unlessDenied } from '../kafka/rights.ts';
import { DEFAULT_PARTITIONS, type Topics } from './topics.ts';

export interface Opening {
  readonly name: string;
  readonly cluster: Cluster;
  readonly publisher: Publisher;
  readonly topics: Topics;
  readonly codecs: Codecs & InternalCodecs;
}

/** The number is the key of an empty claim on the settings topic, so that no release takes it for a setting. */
const KEY = /^partitions\/([1-9]\d*)$/;

/** The first number that was stored, or null. */
export async function storedPartitions({ cluster, topics }: Opening): Promise<number | null> {
  if (!(await topicExists(cluster, topics.settings))) return null;
  for (const { key } of await readAll(cluster, { topic: topics.settings, partition: 0 })) {
    const match = KEY.exec(String(key));
    if (match) return Number(match[1]);
  }
  return null;
}

/** Gives the number that holds, which is another if another process was quicker. */
export async function storePartitions(pipeline: Opening, partitions: number): Promise<number> {
  const records = [
    { key: `partitions/${partitions}`, value: pipeline.codecs.claims.encode({ given: {}, defaults: {} }) },
  ];
  await pipeline.publisher.publish([{ topic: pipeline.topics.settings, partition: 0, records }]);
  return (await storedPartitions(pipeline)) ?? partitions;
}

/** A user who may not read the pipeline's own topics can run no service, and is given the count of trips. */
export async function partitionsForReader(pipeline: Opening): Promise<number> {
  const known = async () => (await storedPartitions(pipeline)) ?? evidentPartitions(pipeline);
  const ofTrips = () => unlessDenied(countOf(pipeline, pipeline.topics.trips));
  return (await unlessDenied(known())) ?? (await ofTrips()) ?? DEFAULT_PARTITIONS;
}

/** For a pipeline that an admin or an earlier release made, and that has no stored number. Null for a new one. */
export async function evidentPartitions(pipeline: Opening): Promise<number | null> {
  const { topics } = pipeline;
  const count = async (topic: string): Promise<number> => (await countOf(pipeline, topic)) ?? Infinity;
  const least = Math.min(await count(topics.examples), await count(topics.progress), (await count(topics.rejects)) - 1);
  return (await snapshotPartitions(pipeline)) ?? (least === Infinity ? null : Math.max(1, least));
}

async function countOf({ cluster }: Opening, topic: string): Promise<number | null> {
  return (await describeTopics(cluster, [topic])).shapes.get(topic)?.partitions ?? null;
}

/** A snapshot knows the number even if every topic has been given more partitions since. */
async function snapshotPartitions({ cluster, topics, codecs }: Opening): Promise<number | null> {
  if (!(await topicExists(cluster, topics.snapshots))) return null;
  const manifest = await readLast(cluster, { topic: topics.snapshots, partition: 0 });
  try {
    return manifest && codecs.manifests.decode(manifest.value).exampleOffsets.length;
  } catch (error) {
    // The trainer reports a damaged snapshot.
    if (error instanceof DecodeError) return null;
    throw error;
  }
}
