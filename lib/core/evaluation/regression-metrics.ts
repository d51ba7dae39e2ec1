import type { RegressionMetrics } from '../../../schemas/results.ts';

/** Scores the rows that have a prediction: a NaN in `predicted` leaves its row out. With no rows, all but `n` is NaN. */
export function regressionMetrics(actual: Float64Array, predicted: Float64Array): RegressionMetrics {
  let n = 0;
  let actualSum = 0;
  let errorSum = 0;
  let absoluteSum = 0;
  let squaredSum = 0;
  for (let i = 0; i < actual.length; i++) {
    const error = predicted[i] - actual[i];
    if (Number.isNaN(error)) continue;
    n++;
    actualSum += actual[i];
    errorSum += error;
    absoluteSum += Math.abs(error);
    squaredSum += error * error;
  }
  const mse = squaredSum / n;
  const rmse = Math.sqrt(mse);
  const actualMean = actualSum / n;
  const errorMean = errorSum / n;
  // Spreads take a second pass, as a large offset would cancel their digits in one.
  let actualSpread = 0;
  let errorSpread = 0;
  let withinOne = 0;
  let withinTwo = 0;
  for (let i = 0; i < actual.length; i++) {
    const error = predicted[i] - actual[i];
    if (Number.isNaN(error)) continue;
    actualSpread += (actual[i] - actualMean) * (actual[i] - actualMean);
    errorSpread += (error - errorMean) * (error - errorMean);
    withinOne += Number(Math.abs(error) <= rmse);
    withinTwo += Number(Math.abs(error) <= 2 * rmse);
  }
  return {
    n,
    loss: mse / 2,
    mse,
    rmse,
    mae: absoluteSum / n,
    r2: shareExplained(squaredSum, actualSpread, n),
    explainedVariance: shareExplained(errorSpread, actualSpread, n),
    withinOneRmse: withinOne / n,
    withinTwoRmse: withinTwo / n,
  };
}

/** Of a constant, a perfect prediction explains all and any other nothing, as in scikit-learn. */
function shareExplained(left: number, total: number, n: number): number {
  if (n === 0) return Number.NaN;
  return total > 0 ? 1 - left / total : Number(left === 0);
}
