import type { History } from '../../lib/input/history.ts';

const ROWS_PER_SECOND = 400;
const SHORTEST_SECONDS = 45;

/** Event seconds per second at which a person can see the model learn. */
export function watchableSpeed({ sources, count }: History): number {
  const spanMs = sources.reduce((sum, { firstTime, lastTime }) => sum + lastTime - firstTime, 0);
  return Math.max(1, spanMs / 1000 / Math.max(SHORTEST_SECONDS, count / ROWS_PER_SECOND));
}
