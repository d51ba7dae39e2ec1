import { regressionMetrics } from '../../core/evaluation/regression-metrics.ts';
import { residualHistogram } from '../../core/evaluation/residual-histogram.ts';
import { rowCount, valuesAt } from './dataset.ts';
import { explainModel } from './explanation.ts';
import type { FinalFit, Workbench } from './jobs.ts';
import type { PreparedFit } from './prepare-fit.ts';
import type { FitResult, ModelResult } from './results.ts';
import { criterionOf, scoreBy, scoresOf } from './scores.ts';
import { type Finalist, type SearchOptions, searchModels } from './search.ts';
import { leakWarnings, modelWarnings } from './warnings.ts';

export interface RunOptions extends Pick<SearchOptions, 'threads' | 'onProgress' | 'signal'> {
  /** Left out: a decision tree, and none of an ensemble. */
  readonly treesShown?: number;
}

/** Fits every algorithm, scores it, and picks the best. */
export async function runFit(
  prepared: PreparedFit,
  options: RunOptions,
): Promise<{ result: FitResult; best: FinalFit }> {
  const { dataset, parts, bench, algorithms, grid, folds } = prepared;
  const finalists = await searchModels(bench, { ...options, algorithms, grid, folds });
  const criterion = criterionOf(dataset.label, bench.options);
  const ranked = finalists
    .map((finalist) => {
      const result = resultOf(finalist, bench, options.treesShown);
      return { finalist, result, score: finalist.trials[0]?.score ?? scoreBy(criterion, result.test ?? result.train) };
    })
    .sort((a, b) => a.score - b.score || 0);
  const result: FitResult = {
    label: dataset.label.name,
    classes: dataset.label.categories ?? null,
    features: dataset.features.map(({ name }) => name),
    split: prepared.split,
    rows: { read: prepared.read, train: parts.train.length, test: parts.test.length, rejected: prepared.rejected },
    ...ranked[0].result,
    criterion,
    chosenOn: folds > 0 ? 'cross-validation' : parts.test.length > 0 ? 'test' : 'train',
    route: routeScores(prepared),
    models: ranked.map((each) => each.result),
    warnings: [
      ...leakWarnings(dataset),
      ...ranked.flatMap((each) => modelWarnings(each.finalist.model, each.result.train, criterion)),
    ],
  };
  return { result, best: ranked[0].finalist };
}

function resultOf(finalist: Finalist, bench: Workbench, treesShown?: number): ModelResult {
  const { model, predictions, trials } = finalist;
  const train = scoresOf(bench.train.label, predictions.train, bench.options);
  const test = rowCount(bench.test) > 0 ? scoresOf(bench.test.label, predictions.test, bench.options) : null;
  const part = test ? 'test' : 'train';
  const { values, categories } = bench[part].label;
  const explanations = explainModel(finalist, bench.train, treesShown ?? +(model.candidate.algorithm === 'tree'));
  return {
    ...model.candidate,
    train,
    test,
    ...(explanations.length === 1 ? explanations[0] : { byClass: explanations }),
    residuals: categories ? null : residualHistogram(values, predictions[part][0], (test ?? train).rmse),
    crossValidation: trials,
  };
}

function routeScores({ routeSeconds, bench, parts }: PreparedFit): FitResult['route'] {
  if (!routeSeconds?.some(Number.isFinite)) return null;
  const on = (part: 'train' | 'test') =>
    regressionMetrics(bench[part].label.values, valuesAt(routeSeconds, parts[part]));
  return { train: on('train'), test: parts.test.length > 0 ? on('test') : null };
}
