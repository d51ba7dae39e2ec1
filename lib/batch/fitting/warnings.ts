import { counted } from '../../base/text/counted.ts';
import type { Dataset, Variable } from './dataset.ts';
import { termMoments } from './linear/term-moments.ts';
import type { FittedModel } from './model.ts';
import type { Criterion, Scores } from './scores.ts';

/** A feature this closely correlated with the label is the label in other units. */
const COPY_CORRELATION = 0.999999;
/** Any two rows lie on a line, and a few may by chance. */
const FEWEST_ROWS_FOR_CORRELATION = 10;
/** A model that explains less than this share of its own training rows has found nothing. */
const LEAST_R2 = 1e-4;

export function leakWarnings({ features, label }: Dataset): string[] {
  return features
    .filter((feature) => isCopy(feature, label))
    .map(({ name }) => {
      const what = name === label.name ? 'the label itself' : `a copy of the label "${label.name}"`;
      return `The feature "${name}" is ${what}, so the scores say nothing about new rows. Leave it out of --feature.`;
    });
}

export function modelWarnings({ candidate, estimators }: FittedModel, train: Scores, criterion: Criterion): string[] {
  const descents = estimators.flatMap((estimator) => ('descent' in estimator && estimator.descent) || []);
  const diverged = descents.find(({ ending }) => ending === 'diverged');
  const { algorithm } = candidate;
  if (diverged) {
    const [first, last] = [diverged.losses[0], diverged.losses[diverged.losses.length - 1]];
    const course = `from ${first.loss.toPrecision(4)} to ${last.loss.toPrecision(4)} in ${counted(last.step, 'step')}`;
    return [`${algorithm} diverged: the loss rose, and went ${course}. Lower --rate, or use --scale standard.`];
  }
  // A median or another quantile does not aim at the squared error, and may lose to the mean on it.
  const aimsElsewhere = algorithm === 'boosted' && (criterion === 'mae' || criterion === 'pinball');
  const hasSplits = estimators.some((each) => 'arrays' in each && each.arrays.gains.some((gain) => gain > 0));
  if (aimsElsewhere ? hasSplits : train.r2 >= LEAST_R2) return [];
  const fix =
    descents.length > 0
      ? `It stopped after step ${descents[0].steps}: raise --rate or --iterations, or use --algorithm linear.`
      : 'Try other features or another algorithm.';
  return [`${algorithm} learned nothing: on its training rows it does no better than the label's mean. ${fix}`];
}

function isCopy(feature: Variable, label: Variable): boolean {
  if (feature.name === label.name) return true;
  if (label.values.length < FEWEST_ROWS_FOR_CORRELATION) return false;
  if (feature.categories) {
    return feature.categories.length === label.categories?.length && determines(feature.values, label.values);
  }
  const [variance, covariance, , labelVariance] = termMoments([feature], label.values).covariance;
  return Math.abs(covariance) / Math.sqrt(variance * labelVariance) > COPY_CORRELATION;
}

function determines(codes: Float64Array, classes: Float64Array): boolean {
  const classOf: number[] = [];
  return codes.every((code, row) => {
    classOf[code] ??= classes[row];
    return classOf[code] === classes[row];
  });
}
