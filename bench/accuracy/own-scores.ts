import { regressionMetrics } from '../../lib/core/evaluation/regression-metrics.ts';
import type { ModelName } from '../../lib/core/settings/pipeline-settings.ts';
import { backtest } from '../../pipeline/backtest.ts';
import type { Prediction } from '../../schemas/results.ts';
import { type DataSet, UNSCORED_READINGS } from './data-sets.ts';

export interface OwnScore {
  readonly n: number;
  /** MAE for trips, and RMSE for readings. */
  readonly error: number;
  readonly coverage: number;
  /** The errors of those that predicted every scored trip. */
  readonly baselines: Readonly<Record<string, number>>;
}

/** With default settings. */
export async function ownScore(dataSet: DataSet, model: ModelName): Promise<OwnScore> {
  if (dataSet.options.target) return scoreReadings(dataSet, model);
  const { scores, interval } = await backtest(dataSet.files, { ...dataSet.options, model });
  const { served, ...others } = scores;
  const complete = Object.entries(others).filter(([, { n }]) => n === served.n);
  const baselines = Object.fromEntries(complete.map(([name, { mae }]) => [name, mae]));
  return { n: served.n, error: served.mae, coverage: interval.coverage, baselines };
}

async function scoreReadings({ files, options }: DataSet, model: ModelName): Promise<OwnScore> {
  const all: (Prediction & { actual: number })[] = [];
  await backtest(files, {
    ...options,
    model,
    onPrediction: (prediction, actual) => all.push({ ...prediction, actual: actual ?? Number.NaN }),
  });
  const rows = all.slice(UNSCORED_READINGS);
  const { n, rmse } = regressionMetrics(
    Float64Array.from(rows, ({ actual }) => actual),
    Float64Array.from(rows, ({ prediction }) => prediction),
  );
  const covered = rows.filter(({ low, actual, high }) => low <= actual && actual <= high);
  return { n, error: rmse, coverage: covered.length / n, baselines: {} };
}
