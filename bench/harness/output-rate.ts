import { setTimeout as sleep } from 'node:timers/promises';
import { offsetsOf, partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';

/** Fewer could fit into one transaction, which leaves nothing to time. */
export const LEAST_TRIPS = 60_000;
const POLL_MS = 25;

/**
 * Predictions committed a second, from the first commit until there are `count`, so that no side's start-up counts.
 * Transaction markers take an offset each, which flatters every side by less than 0.2%.
 */
export async function predictionRate({ cluster, topics }: Pipeline, count: number): Promise<number> {
  const partitions = await partitionsOf(cluster, topics.predictions);
  let first: { count: number; ms: number } | null = null;
  for (; ; await sleep(POLL_MS)) {
    const ends = await offsetsOf(cluster, partitions, 'stable');
    const now = { count: ends.reduce((sum, { offset }) => sum + offset, 0), ms: performance.now() };
    if (now.count >= count) {
      if (first === null) throw new Error(`All ${count} predictions came in one commit. Raise --scale.`);
      return (1000 * (now.count - first.count)) / (now.ms - first.ms);
    }
    if (now.count > 0) first ??= now;
  }
}
