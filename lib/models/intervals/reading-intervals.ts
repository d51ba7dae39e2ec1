import type { Features } from '../../../schemas/examples.ts';
import type { Guess } from '../point-model.ts';
import { tamed } from '../readings/column-scale.ts';
import type { IntervalState, Intervals } from './intervals.ts';
import { ABOVE, BELOW, learnMargins, type MarginRules, marginOf, startMargins } from './margins.ts';

const FAMILIARITIES = 4;
/** Each familiarity learns alone, from first margins that stay as they are: the unit follows what all share. */
const DOUBTS = [Number.POSITIVE_INFINITY, 20];
/** Until its own outcomes say otherwise, each step down in familiarity widens an interval by this share. */
const WIDENING = 0.25;
const LEAST_UNIT_STEP = 0.02;
/**
 * So many errors in a row on one side of the unit are no chance: the scale has changed. After twice
 * as many, what the margins have learned is void too.
 */
const LONG_STREAK = 12;
const LEAST_UNIT = 1e-100;

/** Margins in units of the recent median error. */
export class ReadingIntervals implements Intervals {
  private readonly rules: MarginRules;
  private readonly segments = new Int32Array(DOUBTS.length);

  constructor(coverage: number) {
    this.rules = { doubts: DOUBTS, misses: 1 - coverage, underShare: () => 0.5, step: 5 };
  }

  start(): IntervalState {
    const reach = -1.2 * Math.log(this.rules.misses);
    return { unit: 0, outcomes: 0, streak: 0, margins: startMargins(1 + FAMILIARITIES, reach, reach) };
  }

  surround({ margins, unit }: IntervalState, _features: Features, guess: Guess): void {
    const segments = this.segment(guess);
    const scale = (unit || 1) * widening(guess);
    guess.low = guess.prediction - scale * marginOf(margins, segments, BELOW);
    guess.high = guess.prediction + scale * marginOf(margins, segments, ABOVE);
  }

  learn(state: IntervalState, _features: Features, guess: Guess, actual: number): void {
    const excess = (tamed(actual) - guess.prediction) / widening(guess);
    if (state.unit > 0) learnMargins(state.margins, this.segment(guess), excess / state.unit, this.rules);
    trackUnit(state, Math.abs(excess));
    if (Math.abs(state.streak) >= 2 * LONG_STREAK) state.margins.set(this.start().margins);
  }

  private segment({ familiarity }: Guess): Int32Array {
    this.segments[1] = 1 + (familiarity & (FAMILIARITIES - 1));
    return this.segments;
  }
}

function widening({ familiarity }: Guess): number {
  return 1 + WIDENING * (FAMILIARITIES - 1 - familiarity);
}

/** Steps towards the median error by a ratio, which is large at first, when nothing is known of the target's scale. */
function trackUnit(state: IntervalState, error: number): void {
  const ratio = 1 + Math.max(LEAST_UNIT_STEP, 8 / ++state.outcomes);
  const side = error > state.unit ? 1 : -1;
  state.streak = state.streak * side > 0 ? state.streak + side : side;
  const stepped = Math.abs(state.streak) >= LONG_STREAK ? Math.sqrt(state.unit * error) : state.unit * ratio ** side;
  state.unit = Math.max(state.unit === 0 ? error : stepped, LEAST_UNIT);
}
