import { TripcastError } from '../../../base/errors/tripcast-error.ts';
import type { LinearFit } from '../../../core/models/least-squares/solve.ts';
import type { Variable } from '../dataset.ts';

/** A covariance matrix has the square of this many cells, and solving it takes the cube in steps. */
const MOST_TERMS = 2500;

/** A number is one term. A category is a 0/1 term for each of its values but the first, which the others are set against. */
export function termCount({ categories }: Variable): number {
  return categories ? Math.max(0, categories.length - 1) : 1;
}

export function termNames(features: readonly Variable[]): string[] {
  return features.flatMap(({ name, categories }) => categories?.slice(1).map((value) => `${name}=${value}`) ?? [name]);
}

export function refuseTooManyTerms(features: readonly Variable[]): void {
  const terms = termNames(features).length;
  if (terms <= MOST_TERMS) return;
  const widest = features.reduce((a, b) => (termCount(b) > termCount(a) ? b : a));
  const cause = widest.categories ? `"${widest.name}" alone has ${widest.categories.length} values` : 'one a column';
  throw new TripcastError(
    'usage',
    `A linear model takes ${MOST_TERMS} terms, not ${terms} (${cause}). Choose columns with --feature, or use --algorithm boosted.`,
  );
}

export function predictLinear({ intercept, coefficients }: LinearFit, features: readonly Variable[]): Float64Array {
  const predictions = new Float64Array(features[0].values.length).fill(intercept);
  let term = 0;
  for (const feature of features) {
    const { values } = feature;
    if (feature.categories) {
      for (let row = 0; row < values.length; row++) {
        if (values[row] > 0) predictions[row] += coefficients[term + values[row] - 1];
      }
    } else addMultiple(predictions, values, coefficients[term]);
    term += termCount(feature);
  }
  return predictions;
}

function addMultiple(sums: Float64Array, values: Float64Array, factor: number): void {
  for (let row = 0; row < values.length; row++) sums[row] += factor * values[row];
}
