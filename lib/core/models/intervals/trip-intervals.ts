import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { clamp } from '../clamp.ts';
import { type Estimates, estimateColumns } from '../estimates.ts';
import { withinLimits } from '../trips/duration-limits.ts';
import { join } from '../trips/places.ts';
import { type TripColumns, tripColumns } from '../trips/trip-columns.ts';
import type { IntervalState, Intervals } from './intervals.ts';
import { learnMargins, type MarginRules, marginsOf, startMargins } from './margins.ts';

/** For all trips, then by kind, distance, hour band, log count, predicted pace and pair: the order of `segment`. */
const PRIOR_COUNTS = [200, 30, 25, 400, 400, 200, 150];
const SMALL_FAMILY = 256;
const PAIRS = 4096;
const FIRST_PAIR = 6 * SMALL_FAMILY;
/** The first guess may be far off for this city, so margins start this much wider. That wears off over so many trips. */
const [FIRST_UNIT, SETTLING_TRIPS] = [1.9, 40];

/** Durations have a long upper tail, so an interval is shortest when most misses fall over it: the more skew, the more. */
function underShare(below: number, above: number): number {
  const reachBelow = below / (1 + below);
  return clamp((0.7 * reachBelow) / (reachBelow + above), 0.1, 0.5);
}

/** A pause or a detour is a larger part of a short trip. Margins start from this belief, and are multiples of it. */
const shortness = (metres: number): number => 0.6 + 700 / metres;

/** A power of √2 that is near the value, as a whole number. */
const halfOctave = (value: number): number => 32 - Math.clz32(value * value);

/** From prediction ÷ (1 + lower margin) to prediction × (1 + upper margin). */
export class TripIntervals implements Intervals {
  private readonly rules: MarginRules;
  private readonly segments = new Int32Array(PRIOR_COUNTS.length);

  constructor(coverage: number) {
    this.rules = { priorCounts: PRIOR_COUNTS, misses: 1 - coverage, underShare, step: 4.5 };
  }

  start(): IntervalState {
    const reach = -Math.log(this.rules.misses);
    return {
      unit: FIRST_UNIT,
      outcomes: 0,
      streak: 0,
      margins: startMargins(FIRST_PAIR + PAIRS, 0.25 * reach, 0.4 * reach),
    };
  }

  surround({ margins, unit: widening }: IntervalState, buffer: FeatureBuffer, rows: Rows): void {
    const trips = buffer.of(tripColumns);
    const estimates = buffer.of(estimateColumns);
    const { prediction, low, high } = estimates;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const reach = marginsOf(margins, this.segment(trips, estimates, row));
      const unit = widening * shortness(trips.effortMetres[row]);
      low[row] = withinLimits(prediction[row] / (1 + unit * reach[0]), buffer.settings);
      high[row] = withinLimits(prediction[row] * (1 + unit * reach[1]), buffer.settings);
    }
  }

  learn(state: IntervalState, buffer: FeatureBuffer, rows: Rows): void {
    const { margins } = state;
    const trips = buffer.of(tripColumns);
    const estimates = buffer.of(estimateColumns);
    const { prediction } = estimates;
    const { actual } = buffer;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      state.unit += (1 - state.unit) / SETTLING_TRIPS;
      const excess = (actual[row] - prediction[row]) / Math.max(Math.min(actual[row], prediction[row]), 1);
      learnMargins(
        margins,
        this.segment(trips, estimates, row),
        excess / shortness(trips.effortMetres[row]),
        this.rules,
      );
    }
  }

  private segment(trips: TripColumns, { prediction, logCount }: Estimates, row: number): Int32Array {
    const { segments } = this;
    const kind = trips.kind[row];
    const metres = trips.effortMetres[row];
    const first = kind << 4;
    segments[1] = SMALL_FAMILY + kind;
    segments[2] = 2 * SMALL_FAMILY + first + halfOctave(Math.min(metres / 250, 180));
    segments[3] = 3 * SMALL_FAMILY + first + (trips.hourBand[row] & 7);
    segments[4] = 4 * SMALL_FAMILY + first + (logCount[row] & 15);
    segments[5] = 5 * SMALL_FAMILY + first + (clamp(15 * Math.sqrt(prediction[row] / metres), 0, 15) | 0);
    segments[6] = FIRST_PAIR + (join(trips.pair[row], kind) & (PAIRS - 1));
    return segments;
  }
}
