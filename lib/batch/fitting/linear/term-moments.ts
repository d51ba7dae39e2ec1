import type { Variable } from '../dataset.ts';
import { termCount } from './terms.ts';

/** All that a squared loss needs to know of the rows. The terms come first and the target last. */
export interface TermMoments {
  readonly means: Float64Array;
  /** Row by row, divided by the total weight. */
  readonly covariance: Float64Array;
}

/** A column as each row's one non-zero term, so that a category costs no more than a number. */
interface SparseColumn {
  readonly first: number;
  /** By row, counted from `first`; -1 for none. Null where it is always 0. */
  readonly terms: Int32Array | null;
  /** By row, less the mean. Null where it is always 1. */
  readonly centred: Float64Array | null;
}

export function termMoments(features: readonly Variable[], target: Float64Array, weights?: Float64Array): TermMoments {
  const size = features.reduce((terms, feature) => terms + termCount(feature), 1);
  const total = weights ? weights.reduce((sum, weight) => sum + weight, 0) : target.length;
  const means = new Float64Array(size);
  // Numbers are centred before they are multiplied, which keeps the digits of one with a large offset.
  const uncentred = new Float64Array(size);
  let next = 0;
  const columns = [...features, { name: '', values: target, largest: 0 }].map((variable): SparseColumn => {
    const first = next;
    next += termCount(variable);
    if (!variable.categories) {
      means[first] = weightedMean(variable.values, total, weights);
      return { first, terms: null, centred: less(variable.values, means[first]) };
    }
    const terms = new Int32Array(less(variable.values, 1));
    for (let row = 0; row < terms.length; row++) if (terms[row] >= 0) means[first + terms[row]] += weights?.[row] ?? 1;
    for (let term = first; term < next; term++) uncentred[term] = means[term] /= total;
    return { first, terms, centred: null };
  });
  const covariance = new Float64Array(size * size);
  for (const [index, a] of columns.entries()) {
    for (const b of columns.slice(index)) addProducts(covariance, size, a, b, target.length, weights);
  }
  for (let a = 0; a < size; a++) {
    for (let b = a; b < size; b++) {
      covariance[b * size + a] = covariance[a * size + b] =
        covariance[a * size + b] / total - uncentred[a] * uncentred[b];
    }
  }
  return { means, covariance };
}

function addProducts(
  sums: Float64Array,
  size: number,
  a: SparseColumn,
  b: SparseColumn,
  rows: number,
  weights?: Float64Array,
): void {
  const corner = a.first * size + b.first;
  if (a.centred && b.centred) {
    sums[corner] = sumOfProducts(a.centred, b.centred, weights);
    return;
  }
  for (let row = 0; row < rows; row++) {
    const termA = a.terms ? a.terms[row] : 0;
    const termB = b.terms ? b.terms[row] : 0;
    if (termA < 0 || termB < 0) continue;
    sums[corner + termA * size + termB] += (a.centred?.[row] ?? b.centred?.[row] ?? 1) * (weights?.[row] ?? 1);
  }
}

function sumOfProducts(a: Float64Array, b: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < a.length; row++) sum += a[row] * b[row] * (weights ? weights[row] : 1);
  return sum;
}

/** Measured from the first value, so that the mean of a constant column is that very value. */
function weightedMean(values: Float64Array, total: number, weights?: Float64Array): number {
  const origin = values[0];
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += (values[row] - origin) * (weights ? weights[row] : 1);
  return origin + sum / total;
}

function less(values: Float64Array, amount: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) result[row] = values[row] - amount;
  return result;
}
