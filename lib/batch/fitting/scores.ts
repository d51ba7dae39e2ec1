import type { RegressionMetrics } from '../../../schemas/results.ts';
import { regressionMetrics } from '../../core/evaluation/regression-metrics.ts';
import type { FitOptions } from './candidates.ts';
import { type ClassMetrics, classMetrics } from './class-metrics.ts';
import { meanOf, type Variable } from './dataset.ts';

export interface NumberMetrics extends RegressionMetrics {
  /** What Spark calls explained variance: the mean squared distance of the predictions from the label's mean. */
  readonly sparkExplainedVariance: number;
  /** Only under the quantile loss. */
  readonly pinball?: number;
}

export type Scores = NumberMetrics | ClassMetrics;

/** The metric by which candidates are ranked. Lower is better. */
export type Criterion = 'rmse' | 'mae' | 'pinball' | 'logLoss';

export function criterionOf(label: Variable, { loss }: FitOptions): Criterion {
  return label.categories ? 'logLoss' : ({ squared: 'rmse', absolute: 'mae', quantile: 'pinball' } as const)[loss];
}

/** A model that diverged has no score, and ranks last. */
export function scoreBy(criterion: Criterion, scores: Scores): number {
  const score = (scores as Partial<Record<Criterion, number>>)[criterion] ?? Number.NaN;
  return Number.isNaN(score) ? Number.POSITIVE_INFINITY : score;
}

export function scoresOf(
  label: Variable,
  predictions: readonly Float64Array[],
  { loss, quantile }: FitOptions,
): Scores {
  if (label.categories) return classMetrics(label, predictions);
  const [predicted] = predictions;
  return {
    ...regressionMetrics(label.values, predicted),
    sparkExplainedVariance: meanSquareAbout(meanOf(label.values), predicted),
    ...(loss === 'quantile' && { pinball: pinballLoss(label.values, predicted, quantile) }),
  };
}

function meanSquareAbout(centre: number, values: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += (values[row] - centre) ** 2;
  return sum / values.length;
}

function pinballLoss(actual: Float64Array, predicted: Float64Array, quantile: number): number {
  return meanOf(actual.map((value, row) => (value - predicted[row]) * (quantile - +(value < predicted[row]))));
}
