import type { LinearFit } from '../../../core/models/least-squares/solve.ts';
import type { FitOptions } from '../candidates.ts';
import type { Dataset } from '../dataset.ts';
import type { TermMoments } from './term-moments.ts';
import { termCount } from './terms.ts';

/**
 * Half the mean squared error, in the units in which descent takes its steps. `weights` hold the intercept and then a
 * coefficient for each term. Loss and gradient come from the moments alone, so a step costs nothing per row.
 */
export class ScaledProblem {
  private readonly throughOrigin: boolean;
  /** By term, and then the target: a scaled value is (value - shift) / unit. */
  private readonly shifts: Float64Array;
  private readonly units: Float64Array;

  constructor({ features, label }: Dataset, { means, covariance }: TermMoments, { scale, throughOrigin }: FitOptions) {
    const size = means.length;
    const largest = features.flatMap((feature) =>
      Array(termCount(feature)).fill(feature.categories ? 1 : feature.largest),
    );
    largest.push(label.categories ? 1 : label.largest);
    this.throughOrigin = throughOrigin;
    this.shifts = means.map((mean) => (scale === 'standard' && !throughOrigin ? mean : 0));
    this.units = means.map((mean, term) => {
      const spread = Math.sqrt(covariance[term * size + term] + (mean - this.shifts[term]) ** 2);
      return { standard: spread, max: largest[term], none: 1 }[scale] || 1;
    });
  }

  /** The loss at `weights` over the rows behind `moments`. Writes its gradient. */
  evaluate({ means, covariance }: TermMoments, weights: Float64Array, gradient: Float64Array): number {
    const { shifts, units } = this;
    const size = means.length;
    // The error is the intercept plus these multiples of the shifted terms and target.
    const factors = units.map((unit, term) => (term === size - 1 ? -1 : weights[term + 1]) / unit);
    const meanError = factors.reduce((sum, factor, term) => sum + factor * (means[term] - shifts[term]), weights[0]);
    let errorVariance = 0;
    for (let term = 0; term < size; term++) {
      let withError = 0;
      for (let other = 0; other < size; other++) withError += covariance[term * size + other] * factors[other];
      errorVariance += factors[term] * withError;
      if (term < size - 1) gradient[term + 1] = (withError + meanError * (means[term] - shifts[term])) / units[term];
    }
    gradient[0] = this.throughOrigin ? 0 : meanError;
    return (Math.max(0, errorVariance) + meanError ** 2) / 2;
  }

  unscale(weights: Float64Array): LinearFit {
    const { shifts, units } = this;
    const target = units.length - 1;
    const coefficients = Array.from(weights.subarray(1), (weight, term) => (weight * units[target]) / units[term]);
    const shifted = coefficients.reduce((sum, coefficient, term) => sum + coefficient * shifts[term], 0);
    return { intercept: weights[0] * units[target] + shifts[target] - shifted, coefficients };
  }
}
