import { Random } from '../../base/random.ts';

/** Strongest first. The shares sum to 1, unless no feature helps and all are 0. */
export type Importance = readonly { readonly feature: string; readonly share: number }[];

/** Enough to tell a share of 1% from none. */
export const MOST_HELD_OUT_ROWS = 5000;
/** Stretches of rows in order, whose errors may go together. */
const BLOCKS = 20;
const LEAST_STANDARD_ERRORS = 2;

/**
 * Permutation importance: each group's share of the rise in loss when its values are shuffled among rows that the
 * model has not learned. A rise that chance could explain counts as none.
 * `lossesOf` gives the rows' losses, where row `r` takes the group's values from row `donors[r]`.
 */
export function importanceShares(
  groups: number,
  rows: number,
  lossesOf: (group: number, donors: Int32Array) => ArrayLike<number>,
): number[] {
  const inOrder = new Int32Array(rows).map((_, row) => row);
  const shuffled = inOrder.slice();
  const random = new Random(1);
  for (let row = rows - 1; row > 0; row--) {
    const other = random.below(row + 1);
    [shuffled[row], shuffled[other]] = [shuffled[other], shuffled[row]];
  }
  const before = lossesOf(0, inOrder);
  const rises = Array.from({ length: groups }, (_, group) => clearRise(before, lossesOf(group, shuffled)));
  const total = rises.reduce((sum, rise) => sum + rise, 0);
  return rises.map((rise) => (total > 0 ? rise / total : 0));
}

function clearRise(before: ArrayLike<number>, after: ArrayLike<number>): number {
  const sums = new Float64Array(Math.min(BLOCKS, before.length));
  for (let row = 0; row < before.length; row++)
    sums[Math.floor((row * sums.length) / before.length)] += after[row] - before[row];
  const mean = sums.reduce((total, sum) => total + sum, 0) / sums.length;
  const variance = sums.reduce((total, sum) => total + (sum - mean) ** 2, 0) / (sums.length - 1);
  return mean > LEAST_STANDARD_ERRORS * Math.sqrt(variance / sums.length) ? mean : 0;
}

export function ranked(groups: readonly { readonly name: string }[], shares: readonly number[]): Importance {
  return groups.map(({ name }, group) => ({ feature: name, share: shares[group] })).sort((a, b) => b.share - a.share);
}
