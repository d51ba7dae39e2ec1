export interface TrialState {
  n: number;
  candidateError: number;
  servingError: number;
  squaredGaps: number;
}

/** "Clearly worse" is by this factor in absolute error, and by this many standard errors of the paired gap. */
const WORSE_FACTOR = 1.2;
const WORSE_STANDARD_ERRORS = 4;

export function newTrial(): TrialState {
  return { n: 0, candidateError: 0, servingError: 0, squaredGaps: 0 };
}

/** Adds both versions' absolute errors on an example that neither has learned. */
export function addToTrial(trial: TrialState, candidateError: number, servingError: number): void {
  trial.n++;
  trial.candidateError += candidateError;
  trial.servingError += servingError;
  trial.squaredGaps += (candidateError - servingError) ** 2;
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
