/** Sums over the pairs of one block of time. Errors are absolute. */
export interface Block {
  readonly n: number;
  readonly errorA: number;
  readonly errorB: number;
}

export type Winner = 'a' | 'b' | null;

export interface PairedDifference {
  readonly n: number;
  readonly maeA: number;
  readonly maeB: number;
  /** B's MAE minus A's, so below 0 where B is better. */
  readonly difference: number;
  /** Null where there are too few blocks to tell. */
  readonly interval: readonly [low: number, high: number] | null;
  /** Null unless the interval leaves out 0. */
  readonly winner: Winner;
}

const FEWEST_BLOCKS = 5;
const NORMAL_QUANTILES = { 0.95: 1.959964, 0.99: 2.575829 };

/**
 * Errors that are close in time go together, as on a rainy day, so rows are not independent evidence. Whole blocks of
 * time nearly are, and the interval comes from how much the difference varies between them.
 */
export function pairedDifference(blocks: readonly Block[], level: keyof typeof NORMAL_QUANTILES): PairedDifference {
  const sum = (of: (block: Block) => number): number => blocks.reduce((total, block) => total + of(block), 0);
  const n = sum((block) => block.n);
  const [maeA, maeB] = [sum(({ errorA }) => errorA) / n, sum(({ errorB }) => errorB) / n];
  const difference = sum(({ errorA, errorB }) => errorB - errorA) / n;
  if (blocks.length < FEWEST_BLOCKS) return { n, maeA, maeB, difference, interval: null, winner: null };
  const freedom = blocks.length - 1;
  const squares = sum((block) => (block.errorB - block.errorA - difference * block.n) ** 2);
  const margin =
    (studentQuantile(NORMAL_QUANTILES[level], freedom) * Math.sqrt((squares * blocks.length) / freedom)) / n;
  const winner = difference > margin ? 'a' : difference < -margin ? 'b' : null;
  return { n, maeA, maeB, difference, interval: [difference - margin, difference + margin], winner };
}

/** From the normal quantile, by Abramowitz and Stegun's 26.7.5. Within 1% from 4 degrees of freedom on. */
function studentQuantile(z: number, freedom: number): number {
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return terms.reduce((total, term, power) => total + term / freedom ** power, 0);
}
