export interface DriftState {
  /** Outcomes since the start or the last alarm. */
  outcomes: number;
  /** The long-run mean of the errors' signs, which is not 0 where the model aims at the mean of a skewed target. */
  usualSign: number;
  /** The long-run median of the errors' size. */
  usualSize: number;
  /** The evidence for each kind of change, in outcomes. */
  higher: number;
  lower: number;
  larger: number;
}

/** Outcomes that only set what is usual, at the start and after each alarm. */
const SETTLING = 1500;
const MEMORY = 5000;
/** A mean sign under this, which is 58 outcomes in 100 on one side, is put down to the weather. */
const SLACK = 0.16;
/** Rush hours and weekends change the errors' size more than their sign. */
const SIZE_SLACK = 0.3;
const LEAST_ALARM = 100;

const newState = (): DriftState => ({ outcomes: 0, usualSign: 0, usualSize: 0, higher: 0, lower: 0, larger: 0 });

/**
 * Finds a lasting change in the errors: a CUSUM of on which side of the prediction each outcome falls, and one of
 * whether its error is larger than usual. Counting sides needs no scale, and gives a wild outcome one vote.
 */
export class DriftDetector {
  readonly #relative: boolean;
  #state: DriftState;

  /** Errors that are `relative` count as a share of the prediction. */
  constructor(relative: boolean, state: DriftState = newState()) {
    this.#relative = relative;
    this.#state = state;
  }

  /** Says what changed, or null. `patience` is the least evidence that counts, in outcomes. */
  add(prediction: number, actual: number, patience = 0): string | null {
    const state = this.#state;
    const size = Math.abs(actual - prediction) / (this.#relative ? prediction + 1 : 1);
    const sign = +(actual > prediction) - +(actual < prediction);
    const sizeSign = +(size > state.usualSize) - +(size < state.usualSize);
    const rate = 1 / Math.min(++state.outcomes, MEMORY);
    state.usualSign += rate * (sign - state.usualSign);
    state.usualSize = state.usualSize === 0 ? size : state.usualSize * (1 + Math.min(0.5, 4 * rate) * sizeSign);
    if (state.outcomes <= SETTLING) return null;
    state.higher = Math.max(0, state.higher + sign - state.usualSign - SLACK);
    state.lower = Math.max(0, state.lower - sign + state.usualSign - SLACK);
    state.larger = Math.max(0, state.larger + sizeSign - SIZE_SLACK);
    const change = changeIn(state, Math.max(LEAST_ALARM, patience));
    if (change !== null) this.#state = newState();
    return change;
  }

  save(): DriftState {
    return this.#state;
  }
}

function changeIn({ higher, lower, larger }: DriftState, alarm: number): string | null {
  if (higher > alarm) return 'outcomes run higher than predicted';
  if (lower > alarm) return 'outcomes run lower than predicted';
  return larger > alarm ? 'errors have grown' : null;
}
