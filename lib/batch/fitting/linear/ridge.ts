import { type LinearFit, solve } from '../../../core/models/least-squares/solve.ts';
import type { Dataset } from '../dataset.ts';
import { type TermMoments, termMoments } from './term-moments.ts';

/** Least squares with Spark's `regParam`: a penalty on the standardised terms, divided by the label's deviation. */
export function fitRidge({ features, label }: Dataset, penalty: number, throughOrigin: boolean): LinearFit {
  const moments = termMoments(features, label.values);
  const labelDeviation = Math.sqrt(moments.covariance[moments.covariance.length - 1]) || 1;
  const penalties = termVariances(moments).map((variance) => (variance * penalty) / labelDeviation);
  return solveMoments(moments, penalties, throughOrigin);
}

export function termVariances({ means, covariance }: TermMoments): Float64Array {
  return means.slice(0, -1).map((_, term) => covariance[term * means.length + term]);
}

export function solveMoments(
  { means, covariance }: TermMoments,
  penalties: Float64Array,
  throughOrigin: boolean,
): LinearFit {
  if (!throughOrigin) return solve({ count: 1, means, products: covariance }, penalties);
  const size = means.length;
  const aboutZero = covariance.map((value, cell) => value + means[Math.floor(cell / size)] * means[cell % size]);
  return solve({ count: 1, means: new Float64Array(size), products: aboutZero }, penalties);
}
