import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import { estimateColumns } from '../../../lib/core/models/estimates.ts';
import type { Predictor } from '../../../lib/core/models/model.ts';
import { keptSetsOf } from '../../../lib/core/models/model-columns.ts';
import type { VersionInfo } from '../../../schemas/results.ts';

/** New trees against those that serve, on examples that neither has learned. */
export interface TrialState {
  /** The ends to wait for. */
  left: number;
  n: number;
  candidateError: number;
  servingError: number;
  squaredGaps: number;
}

/** "Clearly worse" is by this factor in absolute error, and by this many standard errors of the paired gap. */
const WORSE_FACTOR = 1.2;
const WORSE_STANDARD_ERRORS = 4;

/** By buffer: where a trial's predictions go, so that they do not replace those that were served. */
const scratches = new WeakMap<FeatureBuffer, FeatureBuffer>();

export function newTrial(length: number): TrialState {
  return { left: length, n: 0, candidateError: 0, servingError: 0, squaredGaps: 0 };
}

export function runTrial(
  trial: TrialState,
  buffer: FeatureBuffer,
  rows: Rows,
  candidate: Predictor,
  serving: Predictor,
) {
  const scratch = scratches.get(buffer) ?? buffer.withScratch(keptSetsOf(buffer.settings));
  scratches.set(buffer, scratch);
  const { prediction } = scratch.of(estimateColumns);
  const [candidateErrors, servingErrors] = [candidate, serving].map((predictor) => {
    predictor.predictRows(scratch, rows);
    return Array.from(rows, (row) => Math.abs(prediction[row] - buffer.actual[row]));
  });
  for (let index = 0; index < rows.length; index++) {
    trial.n++;
    trial.candidateError += candidateErrors[index];
    trial.servingError += servingErrors[index];
    trial.squaredGaps += (candidateErrors[index] - servingErrors[index]) ** 2;
  }
}

export function summaryOfTrial({ n, candidateError, servingError }: TrialState): VersionInfo['trial'] {
  return n > 0 && Number.isFinite(candidateError) ? { n, mae: candidateError / n, servingMae: servingError / n } : null;
}

/** Why the candidate must not serve, or null if it may. */
export function verdictOf({ n, candidateError, servingError, squaredGaps }: TrialState): string | null {
  if (!Number.isFinite(squaredGaps)) return 'its predictions are not finite';
  const gap = (candidateError - servingError) / n;
  const standardError = Math.sqrt(Math.max(0, squaredGaps / n - gap * gap) / (n - 1));
  // An error several times the serving one needs no statistics, and a few huge gaps would hide in their own variance.
  const clearly = gap > WORSE_STANDARD_ERRORS * standardError || candidateError > 5 * servingError;
  if (!(clearly && candidateError > WORSE_FACTOR * servingError)) return null;
  const [mine, theirs] = [candidateError, servingError].map((sum) => (sum / n).toPrecision(4));
  return `MAE ${mine} against the serving version's ${theirs} on ${n} unseen examples`;
}
