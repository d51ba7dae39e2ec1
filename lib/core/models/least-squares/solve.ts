import type { Moments } from './moments.ts';

export interface LinearFit {
  readonly intercept: number;
  readonly coefficients: number[];
}

/** A column with less than this share of its variance left unexplained by earlier ones repeats them. */
const COLLINEAR = 1e-11;

/**
 * Exact least squares by Cholesky's method. A constant column, or one that repeats others, gets 0.
 * `penalties` are ridge terms by feature, added to the diagonal of the covariance (the products over the count).
 */
export function solve({ count, means, products }: Moments, penalties?: ArrayLike<number>): LinearFit {
  const width = means.length;
  const target = width - 1;
  const factor = products.slice();
  for (let j = 0; j < target; j++) {
    factor[j * width + j] += count * (penalties?.[j] ?? 0);
    factorColumn(factor, width, j);
  }
  const coefficients = new Array<number>(target).fill(0);
  let intercept = means[target];
  for (let j = target - 1; j >= 0; j--) {
    if (factor[j * width + j] === 0) continue;
    let rest = factor[target * width + j];
    for (let i = j + 1; i < target; i++) rest -= factor[i * width + j] * coefficients[i];
    coefficients[j] = rest / factor[j * width + j];
    intercept -= coefficients[j] * means[j];
  }
  return { intercept, coefficients };
}

function factorColumn(factor: Float64Array, width: number, j: number): void {
  const variance = factor[j * width + j];
  let pivot = 0;
  for (let i = j; i < width; i++) {
    let rest = factor[i * width + j];
    for (let k = 0; k < j; k++) rest -= factor[i * width + k] * factor[j * width + k];
    if (i === j && rest > COLLINEAR * variance) pivot = Math.sqrt(rest);
    factor[i * width + j] = pivot > 0 ? rest / pivot : 0;
  }
}
