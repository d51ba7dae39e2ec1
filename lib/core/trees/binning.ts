import { Random } from '../../base/random.ts';
import { CATEGORY_LIMIT, type Column, isCategory, type TrainingSet } from './training-set.ts';

export type Bins = Uint8Array | Uint16Array;

/** A column as small integers. Bin 0 holds missing values and categories too rare for a bin of their own. */
export interface BinnedColumn {
  readonly bins: Bins;
  readonly categorical: boolean;
  /** By bin: the largest value it holds, or its category. */
  readonly values: Float64Array;
  /** Where its bins start in a histogram of all columns. */
  readonly offset: number;
}

export const MOST_BINS = 65_535;
const SAMPLED_PER_BIN = 200;

export function binColumns(set: TrainingSet, binLimit: number): BinnedColumn[] {
  let offset = 0;
  return set.columns.map((column, feature) => {
    const categorical = set.categorical?.[feature] ?? false;
    const bins = binLimit < 256 ? new Uint8Array(column.length) : new Uint16Array(column.length);
    const values = categorical ? binCategories(column, binLimit, bins) : binNumbers(column, binLimit, bins);
    offset += values.length;
    return { bins, categorical, values, offset: offset - values.length };
  });
}

function binCategories(column: Column, binLimit: number, bins: Bins): Float64Array {
  const counts = new Int32Array(CATEGORY_LIMIT);
  const seen: number[] = [];
  for (let row = 0; row < column.length; row++) {
    if (isCategory(column[row]) && counts[column[row]]++ === 0) seen.push(column[row]);
  }
  const kept = seen.sort((a, b) => counts[b] - counts[a] || a - b).slice(0, binLimit);
  const binOf = new Uint16Array(CATEGORY_LIMIT);
  for (const [rank, category] of kept.entries()) binOf[category] = rank + 1;
  for (let row = 0; row < column.length; row++) if (isCategory(column[row])) bins[row] = binOf[column[row]];
  return Float64Array.from([Number.NaN, ...kept]);
}

function binNumbers(column: Column, binLimit: number, bins: Bins): Float64Array {
  const edges = equalCountEdges(sortedSample(column, binLimit * SAMPLED_PER_BIN), binLimit);
  placeInBins(column, edges, bins);
  return Float64Array.from([Number.NaN, ...edges, Number.MAX_VALUE]);
}

function placeInBins(column: Column, edges: readonly number[], bins: Bins): void {
  // Padded to a power of two, so that the search takes no branch that depends on the value.
  const size = 2 ** Math.ceil(Math.log2(edges.length + 1));
  const padded = new Float64Array(size).fill(Number.POSITIVE_INFINITY);
  padded.set(edges, 1);
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    let below = 0;
    for (let step = size >> 1; step > 0; step >>= 1) below += step & -+(value > padded[below + step]);
    bins[row] = Number.isNaN(value) ? 0 : below + 1;
  }
}

function sortedSample(column: Column, size: number): Float64Array {
  const sample = new Float64Array(Math.min(size, column.length));
  return sample.subarray(0, drawFinite(column, sample)).sort();
}

/** Gives the count drawn. */
function drawFinite(column: Column, sample: Float64Array): number {
  const random = new Random(column.length);
  const stride = column.length / sample.length;
  let count = 0;
  for (let index = 0; index < sample.length; index++) {
    const value = column[stride === 1 ? index : Math.floor((index + random.next()) * stride)];
    if (Number.isFinite(value)) sample[count++] = value;
  }
  return count;
}

/** Midpoints between neighbouring values. A frequent value gets a bin to itself; so does each, if they are few. */
function equalCountEdges(sorted: Float64Array, binLimit: number): number[] {
  const runEnds: number[] = [];
  for (let index = 1; index <= sorted.length; index++) if (sorted[index] !== sorted[index - 1]) runEnds.push(index);
  const edges: number[] = [];
  let binStart = 0;
  for (let run = 0; run < runEnds.length - 1 && edges.length < binLimit - 1; run++) {
    const end = runEnds[run];
    const binsLeft = binLimit - edges.length;
    const fairCount = (sorted.length - binStart) / binsLeft;
    if (runEnds.length - run <= binsLeft || end - binStart >= fairCount || runEnds[run + 1] - end >= fairCount) {
      const middle = sorted[end - 1] / 2 + sorted[end] / 2;
      edges.push(middle < sorted[end] ? middle : sorted[end - 1]);
      binStart = end;
    }
  }
  return edges;
}
