import { nearestName } from '../../lib/base/errors/nearest-name.ts';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { describeTopics } from '../../lib/stream/kafka/describe-topics.ts';
import { offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import { readRange } from '../../lib/stream/kafka/read-log.ts';
import type { LogRecord, TopicPartition } from '../../lib/stream/kafka/records.ts';
import { type Present, presentPartitions } from '../../lib/stream/kafka/watch-partitions.ts';
import { openPipeline, type Pipeline, type PipelineOptions } from '../../lib/stream/topics/pipeline.ts';

export interface Sample extends TopicPartition {
  readonly records: readonly LogRecord[];
}

/** Refuses a topic that does not exist, or that is the pipeline's own. */
export async function feedPartitions({ cluster, topics: own, name }: Pipeline, topics: readonly string[]) {
  const loop = topics.find((topic) => Object.values(own).includes(topic));
  if (loop !== undefined) {
    const fix = 'Give --topic a topic of your own, or give this pipeline another --name.';
    throw new TripcastError('usage', `${loop} belongs to pipeline "${name}" itself. ${fix}`);
  }
  const { shapes } = await describeTopics(cluster, topics);
  const absent = topics.find((topic) => !shapes.has(topic));
  if (absent === undefined) return presentPartitions(cluster, topics);
  const meant = nearestName(absent, [...(await describeTopics(cluster)).shapes.keys()]);
  const fix = meant === null ? 'Check --topic and --kafka.' : `Did you mean "${meant}"?`;
  throw new TripcastError('state', `Kafka has no topic "${absent}", and ingest never makes one. ${fix}`);
}

/** For use before the pipeline's own topics are created, so that a mistyped name leaves none behind. */
export async function checkTopicsExist(options: PipelineOptions, topics: readonly string[], signal: AbortSignal) {
  const pipeline = await openPipeline(options, { create: false, needs: [], signal });
  await feedPartitions(pipeline, topics).finally(() => pipeline.close());
}

/** The committed records among the last `offsets` of each partition. It waits for no open transaction. */
export async function latestRecords({ cluster }: Pipeline, partitions: readonly Present[], offsets: number) {
  const [firsts, ends] = [
    await offsetsOf(cluster, partitions, 'first'),
    await offsetsOf(cluster, partitions, 'stable'),
  ];
  const samples: Sample[] = [];
  for (const [i, end] of ends.entries()) {
    const from = { ...end, offset: Math.max(firsts[i].offset, end.offset - offsets) };
    const records: LogRecord[] = [];
    for await (const some of readRange(cluster, from, end.offset)) records.push(...some);
    samples.push({ topic: end.topic, partition: end.partition, records });
  }
  return samples;
}
