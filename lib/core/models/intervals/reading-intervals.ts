import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { estimateColumns } from '../estimates.ts';
import { tamed } from '../readings/column-scale.ts';
import { memoryColumns, wasStuck } from '../readings/reading-layer.ts';
import type { IntervalState, Intervals } from './intervals.ts';
import { learnMargins, type MarginRules, marginsOf, startMargins } from './margins.ts';

const LOG_COUNTS = 4;
/** Each log count learns alone, from first margins that stay as they are: the unit follows what all share. */
const PRIOR_COUNTS = [Number.POSITIVE_INFINITY, 20];
/** Until its own outcomes say otherwise, each step down in log count widens an interval by this share. */
const WIDENING = 0.25;
/** A series' usual miss lags behind a model that is still improving, and the margins must keep up with that. */
const QUICK_COUNT = 300;
const LEAST_UNIT_STEP = 0.02;
/**
 * So many errors in a row on one side of the unit are no chance: the scale has changed. After twice
 * as many, what the margins have learned is void too.
 */
const LONG_STREAK = 12;
const LEAST_UNIT = 1e-100;

/** The median of errors is about this share of their mean. */
const MEDIAN_SHARE = 0.8;

/** Margins in units of the recent median error: of the reading's series where a version remembers it, or else of all. */
export class ReadingIntervals implements Intervals {
  private readonly rules: MarginRules;
  private readonly quickRules: MarginRules;
  private readonly segments = new Int32Array(PRIOR_COUNTS.length);

  constructor(coverage: number) {
    this.rules = {
      priorCounts: PRIOR_COUNTS,
      misses: 1 - coverage,
      underShare: () => 0.5,
      step: 5,
    };
    this.quickRules = { ...this.rules, mostCount: QUICK_COUNT };
  }

  start(): IntervalState {
    const reach = -1.2 * Math.log(this.rules.misses);
    return { unit: 0, outcomes: 0, streak: 0, margins: startMargins(1 + LOG_COUNTS, reach, reach) };
  }

  surround({ margins, unit }: IntervalState, buffer: FeatureBuffer, rows: Rows): void {
    const { prediction, logCount, low, high } = buffer.of(estimateColumns);
    const { usualMiss, floor, ceiling } = buffer.of(memoryColumns);
    for (const row of rows) {
      const reach = marginsOf(margins, this.segment(logCount[row]));
      const scale = (MEDIAN_SHARE * usualMiss[row] || unit || 1) * widening(logCount[row]);
      low[row] = prediction[row] - scale * reach[0];
      high[row] = prediction[row] + scale * reach[1];
      if (low[row] < floor[row]) low[row] = floor[row];
      if (high[row] > ceiling[row]) high[row] = ceiling[row];
    }
  }

  learn(state: IntervalState, buffer: FeatureBuffer, rows: Rows): void {
    const { prediction, logCount } = buffer.of(estimateColumns);
    const memory = buffer.of(memoryColumns);
    for (const row of rows) {
      if (wasStuck(memory, row)) continue;
      const ofSeries = MEDIAN_SHARE * memory.usualMiss[row];
      const unit = ofSeries || state.unit;
      const rules = ofSeries ? this.quickRules : this.rules;
      const excess = (tamed(buffer.actual[row]) - prediction[row]) / widening(logCount[row]);
      if (unit > 0) learnMargins(state.margins, this.segment(logCount[row]), excess / unit, rules);
      trackUnit(state, Math.abs(excess));
      if (!ofSeries && Math.abs(state.streak) >= 2 * LONG_STREAK) state.margins.set(this.start().margins);
    }
  }

  private segment(logCount: number): Int32Array {
    this.segments[1] = 1 + (logCount & (LOG_COUNTS - 1));
    return this.segments;
  }
}

function widening(logCount: number): number {
  return 1 + WIDENING * (LOG_COUNTS - 1 - logCount);
}

/** Steps towards the median error by a ratio, which is large at first, when nothing is known of the target's scale. */
function trackUnit(state: IntervalState, error: number): void {
  const ratio = 1 + Math.max(LEAST_UNIT_STEP, 8 / ++state.outcomes);
  const side = error > state.unit ? 1 : -1;
  state.streak = state.streak * side > 0 ? state.streak + side : side;
  const stepped = Math.abs(state.streak) >= LONG_STREAK ? Math.sqrt(state.unit * error) : state.unit * ratio ** side;
  state.unit = Math.max(state.unit === 0 ? error : stepped, LEAST_UNIT);
}
