import type { LinearFit } from '../../core/models/least-squares/solve.ts';
import { fitBoosted } from '../../core/trees/boosting.ts';
import type { Ensemble } from '../../core/trees/ensemble.ts';
import { EnsemblePredictor } from '../../core/trees/ensemble-predictor.ts';
import { fitForest, fitTree } from '../../core/trees/forest.ts';
import { sigmoid } from '../../core/trees/losses.ts';
import type { Candidate, FitOptions } from './candidates.ts';
import type { Dataset, Variable } from './dataset.ts';
import { type Descent, descend } from './linear/descent.ts';
import { fitLogistic } from './linear/logistic.ts';
import { fitRidge } from './linear/ridge.ts';
import { predictLinear } from './linear/terms.ts';

/** Predicts one number: the label, or the chance of one class. */
export type Estimator = (LinearFit & { readonly descent?: Descent }) | Ensemble;

export interface FittedModel {
  readonly candidate: Candidate;
  /** One for a number, one for the second of two classes, and one for each class against the rest of three or more. */
  readonly estimators: readonly Estimator[];
}

/** `onProgress` gets the share of the work that was just done. */
export function fitModel(
  dataset: Dataset,
  candidate: Candidate,
  options: FitOptions,
  onProgress: (share: number) => void = () => {},
): FittedModel {
  const labels = estimatedLabels(dataset.label);
  const trees = 'trees' in candidate.parameters ? candidate.parameters.trees : 0;
  const estimators = labels.map((label) => {
    const estimator = fitEstimator({ ...dataset, label }, candidate, options, () =>
      onProgress(1 / trees / labels.length),
    );
    if (trees === 0) onProgress(1 / labels.length);
    return estimator;
  });
  return { candidate, estimators };
}

/** A predictor grows faster with use, so it is kept for the next rows. */
const predictors = new WeakMap<Ensemble, EnsemblePredictor>();

function predictorOf(ensemble: Ensemble): EnsemblePredictor {
  const predictor = predictors.get(ensemble) ?? new EnsemblePredictor(ensemble);
  predictors.set(ensemble, predictor);
  return predictor;
}

/** For each estimator, a value by row: the label, or the chance of its class. */
export function predict({ candidate, estimators }: FittedModel, { features, label }: Dataset): Float64Array[] {
  const columns = features.map(({ values }) => values);
  const raw = estimators.map((estimator) =>
    'arrays' in estimator ? predictorOf(estimator).predictColumns(columns) : predictLinear(estimator, features),
  );
  if (!label.categories) return raw;
  const chanceOf = givesLogOdds(candidate) ? sigmoid : (value: number) => Math.min(1, Math.max(0, value));
  const chances = raw.map((values) => values.map(chanceOf));
  if (chances.length === 1) return chances;
  const totals = chances[0].map((_, row) => chances.reduce((sum, each) => sum + each[row], 0));
  return chances.map((each) =>
    each.map((chance, row) => (totals[row] > 0 ? chance / totals[row] : 1 / chances.length)),
  );
}

/** Of a classifier. The others estimate the chance itself. */
export function givesLogOdds({ algorithm }: Candidate): boolean {
  return algorithm === 'logistic' || algorithm === 'boosted';
}

/** What each estimator learns: the label, or 1 where it is a class and 0 where not. */
export function estimatedLabels(label: Variable): Variable[] {
  if (!label.categories || label.categories.length === 2) return [label];
  return label.categories.map((_, code) => ({ ...label, values: label.values.map((value) => +(value === code)) }));
}

function fitEstimator(dataset: Dataset, candidate: Candidate, options: FitOptions, onTree: () => void): Estimator {
  const { seed, quantile, throughOrigin } = options;
  const set = {
    columns: dataset.features.map(({ values }) => values),
    categorical: dataset.features.map(({ categories }) => categories !== undefined),
    target: dataset.label.values,
  };
  switch (candidate.algorithm) {
    case 'linear':
      return fitRidge(dataset, candidate.parameters.penalty, throughOrigin);
    case 'gd':
      return descend(dataset, { ...candidate.parameters, decays: false, rowShare: 1 }, options);
    case 'sgd':
      return descend(dataset, { ...candidate.parameters, decays: true }, options);
    case 'logistic':
      return fitLogistic(dataset, candidate.parameters, throughOrigin);
    case 'tree':
      return fitTree(set, candidate.parameters);
    case 'forest': {
      const { columnShare, ...shape } = candidate.parameters;
      return fitForest(set, { ...shape, splitColumnShare: columnShare, seed }, onTree);
    }
    case 'boosted': {
      const { columnShare, leafPenalty, ...shape } = candidate.parameters;
      const loss = dataset.label.categories ? 'logistic' : options.loss;
      return fitBoosted(
        set,
        { ...shape, splitColumnShare: columnShare, l2: leafPenalty, loss, quantile, seed },
        onTree,
      );
    }
  }
}
