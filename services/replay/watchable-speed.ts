import { DAY_MS } from '../../lib/base/time/time-units.ts';
import type { History } from '../../lib/input/history.ts';
import { median } from '../../lib/input/values/sample-statistics.ts';

const ROWS_PER_SECOND = 400;
const SHORTEST_SECONDS = 45;
const SAMPLE_ROWS = 100_000;
/** A silence is a gap of over a day that is also this many times the typical one. */
const SILENCE_FACTOR = 100;

/**
 * Event seconds per second at which a person can see the model learn.
 * Silences do not count, as before a mistyped year or between two seasons: the pacer skips them.
 */
export async function watchableSpeed(history: Pick<History, 'count' | 'rows'>): Promise<number> {
  const gapsMs = await firstGapsMs(history);
  if (gapsMs.length === 0) return 1;
  const longestMs = Math.max(DAY_MS, SILENCE_FACTOR * median(gapsMs));
  const busyMs = gapsMs.reduce((sum, gap) => (gap > longestMs ? sum : sum + gap), 0);
  const spanSeconds = (busyMs / 1000 / gapsMs.length) * (history.count - 1);
  return Math.max(1, spanSeconds / Math.max(SHORTEST_SECONDS, history.count / ROWS_PER_SECOND));
}

async function firstGapsMs(history: Pick<History, 'rows'>): Promise<number[]> {
  const times: number[] = [];
  for await (const rows of history.rows({ firstSequence: 0, ids: false })) {
    for (const { start } of rows) times.push(start.time);
    if (times.length >= SAMPLE_ROWS) break;
  }
  return times.slice(1).map((time, before) => time - times[before]);
}
