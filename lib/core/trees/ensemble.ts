import { isCategory } from './training-set.ts';

/** `features` holds this where a node is a leaf. */
export const LEAF = -1;
/** What `routing` holds for a split on a number. For one on categories it holds the length of its set, in words. */
export const MISSING_LEFT = -1;
export const MISSING_RIGHT = -2;

/** Trees whose leaves add up: a prediction is `base` plus one leaf of each. */
export interface Ensemble {
  readonly base: number;
  readonly arrays: {
    /** By tree: its first node. Its nodes run up to the next tree's first, parents before children. */
    readonly roots: Int32Array;
    /** By node: the column that it tests. */
    readonly features: Int32Array;
    /** By node: a leaf's value, the largest number that goes left, or where its set starts in `categorySets`. */
    readonly values: Float64Array;
    /** By node: its left child. The right one is next to it. */
    readonly children: Int32Array;
    readonly routing: Int32Array;
    /** Bit sets of the categories that go left. */
    readonly categorySets: Uint32Array;
    /** By feature: how far its splits lowered the loss. */
    readonly gains: Float64Array;
  };
}

export function goesLeft({ values, routing, categorySets }: Ensemble['arrays'], node: number, value: number): boolean {
  const route = routing[node];
  if (route < 0) return value <= values[node] || (route === MISSING_LEFT && Number.isNaN(value));
  return isCategory(value) && value >> 5 < route && ((categorySets[values[node] + (value >> 5)] >>> value) & 1) === 1;
}

export function leftCategories(arrays: Ensemble['arrays'], node: number): number[] {
  const categories: number[] = [];
  for (let code = 0; code < arrays.routing[node] * 32; code++) if (goesLeft(arrays, node, code)) categories.push(code);
  return categories;
}

/** Each feature's share of the gain of all splits. All are 0 if there is no split. */
export function featureShares({ arrays: { gains } }: Ensemble): number[] {
  const total = gains.reduce((sum, gain) => sum + gain, 0);
  return Array.from(gains, (gain) => (total > 0 ? gain / total : 0));
}
