import { regressionMetrics } from '../../lib/core/evaluation/regression-metrics.ts';
import type { ModelName } from '../../lib/core/settings/pipeline-settings.ts';
import { backtestJob } from '../../pipeline/backtest.ts';
import type { Prediction } from '../../schemas/results.ts';
import { type DataSet, openDataSet } from './data-sets.ts';

export interface OwnScore {
  readonly n: number;
  /** MAE for trips, and RMSE for readings. */
  readonly error: number;
  readonly coverage: number;
  /** The median of actual ÷ predicted. */
  readonly ratio: number;
  /** The errors of those that predicted every scored example. */
  readonly baselines: Readonly<Record<string, number>>;
}

/** With default settings, on the very examples that the peers are scored on. */
export async function ownScore(dataSet: DataSet, model: ModelName, scored: ReadonlySet<number>): Promise<OwnScore> {
  const job = await openDataSet(dataSet, { model });
  const all: (Prediction & { actual: number })[] = [];
  const { scores } = await backtestJob(job, {
    onPrediction: (prediction, actual) => all.push({ ...prediction, actual: actual ?? Number.NaN }),
  }).finally(() => job.history.close());
  const rows = all.filter((_, example) => scored.has(example));
  const errorsOf = (predictions: readonly number[]) =>
    regressionMetrics(
      Float64Array.from(rows, ({ actual }) => actual),
      Float64Array.from(predictions),
    );
  const { n, mae, rmse } = errorsOf(rows.map(({ prediction }) => prediction));
  const coverage = rows.filter(({ low, actual, high }) => low <= actual && actual <= high).length / n;
  const ratio = Float64Array.from(rows, ({ actual, prediction }) => actual / prediction).sort()[n >> 1];
  if (dataSet.options.target) {
    const outcomes = all.map(({ actual }) => actual).filter(Number.isFinite);
    const previous = errorsOf(outcomes.slice(-n - 1, -1)).rmse;
    return { n, error: rmse, coverage, ratio, baselines: { previous } };
  }
  // The report's scores are of the whole history.
  const { served, ...others } = scores;
  const complete = dataSet.slowDay ? [] : Object.entries(others).filter(([, score]) => score.n === served.n);
  return {
    n,
    error: mae,
    coverage,
    ratio,
    baselines: Object.fromEntries(complete.map(([name, { mae }]) => [name, mae])),
  };
}
