import { type Candidate, type FitOptions, isLinear } from './candidates.ts';
import { type Dataset, rowsWhere, selectRows } from './dataset.ts';
import { fitImportance } from './importance.ts';
import { type FittedModel, fitModel, predict } from './model.ts';
import { criterionOf, scoreBy, scoresOf } from './scores.ts';

/** What all jobs of a run read. */
export interface Workbench {
  readonly train: Dataset;
  readonly test: Dataset;
  /** By training row. Empty without cross-validation. */
  readonly foldOf: Int32Array;
  readonly options: FitOptions;
}

/** Fit without one fold and score on it; or, with no fold, fit on all training rows. */
export interface Job {
  readonly candidate: Candidate;
  readonly fold: number | null;
}

export interface FinalFit {
  readonly model: FittedModel;
  readonly predictions: { readonly train: Float64Array[]; readonly test: Float64Array[] };
  /** By estimator and feature. Empty for a linear model, whose equation says it. */
  readonly importance: readonly (readonly number[])[];
}

export type JobResult<J extends Job> = J['fold'] extends number ? number : FinalFit;

export function runJob(
  bench: Workbench,
  { candidate, fold }: Job,
  onProgress: (share: number) => void,
): number | FinalFit {
  const { train, test, foldOf, options } = bench;
  if (fold === null) {
    const model = fitModel(train, candidate, options, onProgress);
    const importance = isLinear(candidate.algorithm) ? [] : fitImportance(model, train, test, options);
    return { model, importance, predictions: { train: predict(model, train), test: predict(model, test) } };
  }
  const partWhere = (isHeldOut: boolean) =>
    selectRows(
      train,
      rowsWhere(foldOf.length, (row) => (foldOf[row] === fold) === isHeldOut),
    );
  const model = fitModel(partWhere(false), candidate, options, onProgress);
  const heldOut = partWhere(true);
  return scoreBy(criterionOf(train.label, options), scoresOf(heldOut.label, predict(model, heldOut), options));
}
