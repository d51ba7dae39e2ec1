import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../lib/base/errors/tripcast-error.ts';
import { partitionsOf } from '../../../lib/stream/kafka/offsets.ts';
import { isDenial } from '../../../lib/stream/kafka/rights.ts';
import { followResults, type ResultBatch, type ResultOptions } from '../../../lib/stream/topics/follow.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { ReferenceLog } from '../../../lib/stream/topics/reference-log.ts';
import { type Following, troubleListener } from './following.ts';
import { serviceWatch } from './service-watch.ts';
import { TimeMerge } from './time-merge.ts';

/** How far back a new replica's dashboard reaches. */
const RECORDS_AT_START = 200_000;
const POLL_MS = 2000;
const WAKE_MS = 250;
const ASK_AGAIN_MS = 60_000;

/** Keeps the stations, the routes and the lag as Kafka has them. */
export async function followReference(log: Pipeline, following: Following): Promise<void> {
  const { pipeline, signal } = following;
  const report = kafkaTrouble(following);
  const reference = new ReferenceLog(log);
  const lag = lagReader(log, following);
  while (!signal.aborted) {
    // Stations are published before the events that a version is made of, so a read begun after one has them all.
    const versionKnown = pipeline.serving !== null;
    try {
      const news = await reference.news();
      if (news) pipeline.addReference(news);
      if (versionKnown) pipeline.referenceCaughtUp();
      pipeline.lag = await lag();
      report(null);
    } catch (error) {
      if (!signal.aborted) report(error as Error);
    }
    await rest(following);
  }
}

/** Predictions do not need the lag, so a user with no right to see it is told once, and asks only now and then. */
function lagReader(log: Pipeline, { pipeline, logger }: Following) {
  const watch = serviceWatch(log, pipeline);
  let deniedAt = -Infinity;
  return async () => {
    if (performance.now() - deniedAt < ASK_AGAIN_MS) return null;
    try {
      return await watch(performance.now());
    } catch (error) {
      if (!isDenial(error)) throw error;
      if (deniedAt === -Infinity) logger.warn(`The dashboard shows no lag. ${messageOf(error)}`);
      deniedAt = performance.now();
      return null;
    }
  };
}

/** Cut short by the first version, whose answers wait for the stations. */
async function rest({ pipeline, signal }: Following): Promise<void> {
  for (let restedMs = 0; restedMs < POLL_MS && !signal.aborted; restedMs += WAKE_MS) {
    await sleep(WAKE_MS);
    if (pipeline.serving !== null && pipeline.enricher === null) return;
  }
}

/** Feeds the monitor from the output topics. No group is joined: every replica reads everything. */
export async function followOutput(log: Pipeline, following: Following): Promise<void> {
  const { monitor, logger, signal } = following;
  const from = (last: number): ResultOptions => ({
    from: { last },
    signal,
    onTrouble: kafkaTrouble(following),
    onSkipped: (warning) => logger.warn(warning),
  });
  const countOf = async (topic: string): Promise<number> => (await partitionsOf(log.cluster, topic)).length;
  const [ofPredictions, ofOutcomes] = [await countOf(log.topics.predictions), await countOf(log.topics.outcomes)];
  await Promise.all([
    merged(
      followResults(log, 'predictions', from(10)),
      new TimeMerge(ofPredictions, ({ time }) => time),
      (prediction) => monitor.predicted(prediction),
    ),
    merged(
      followResults(log, 'outcomes', from(Math.ceil(RECORDS_AT_START / ofOutcomes))),
      new TimeMerge(ofOutcomes, ({ outcomeTime }) => outcomeTime),
      (outcome) => monitor.scored(outcome),
    ),
    each(followResults(log, 'rejects', from(RECORDS_AT_START)), ({ reason }) => monitor.rejected(reason)),
  ]);
}

async function merged<Value>(
  batches: AsyncIterable<ResultBatch<Value>>,
  merge: TimeMerge<Value>,
  take: (value: Value) => void,
): Promise<void> {
  const release = (): void => {
    for (const value of merge.release(performance.now())) take(value);
  };
  const timer = setInterval(release, WAKE_MS);
  try {
    for await (const { partition, values } of batches) {
      merge.add(partition, values, performance.now());
      release();
    }
  } finally {
    clearInterval(timer);
  }
}

function kafkaTrouble(following: Following): (error: Error | null) => void {
  return troubleListener(following, 'Kafka', 'the charts and the stations may be out of date');
}

async function each<Value>(batches: AsyncIterable<{ values: readonly Value[] }>, take: (value: Value) => void) {
  for await (const { values } of batches) for (const value of values) take(value);
}
