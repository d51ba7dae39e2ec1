import { setTimeout as sleep } from 'node:timers/promises';
import { offsetsOf, partitionsOf } from '../../lib/kafka/offsets.ts';
import type { Pipeline } from '../../lib/pipeline-log/pipeline.ts';

const POLL_MS = 25;

export async function committedPredictions({ cluster, topics }: Pipeline): Promise<number> {
  const ends = await offsetsOf(cluster, await partitionsOf(cluster, topics.predictions), 'stable');
  return ends.reduce((sum, { offset }) => sum + offset, 0);
}

/**
 * Predictions committed a second, from the first commit until there are `count`, so that no side's start-up counts.
 * Transaction markers take an offset each, which flatters every side by less than 0.2%.
 */
export async function predictionRate(pipeline: Pipeline, count: number): Promise<number> {
  let first: { count: number; ms: number } | null = null;
  for (;;) {
    const now = { count: await committedPredictions(pipeline), ms: performance.now() };
    if (first === null && now.count > 0) first = now;
    if (first !== null && now.count >= count) return (1000 * (now.count - first.count)) / (now.ms - first.ms);
    await sleep(POLL_MS);
  }
}
