import type { FeatureBuffer, Steps } from '../features/feature-buffer.ts';
import { clamp } from '../models/clamp.ts';
import type { Baseline } from '../models/model.ts';
import { cellOf, countOf, emptyCrossTable, fetchCells, moveWeight, weightOf } from '../models/trips/cross-table.ts';
import { type DurationLimits, withinLimits } from '../models/trips/duration-limits.ts';
import { SECONDS_PER_METRE } from '../models/trips/first-guess.ts';

/** The nth trip moves a median by at most this share of it over n. */
const STRIDE = 0.7;
const CITY_STRIDE = 0.002;
/** The table holds weights up to 2, and so paces up to 8 seconds a metre. */
const PACE_PER_WEIGHT = 4;

export interface PairMedianState {
  /** Seconds per metre by pair. */
  readonly pairs: Int32Array;
  /** Seconds per metre by shape of trip, for a pair not yet seen. */
  readonly city: Float64Array;
}

/** Each pair's running median, approached in shrinking steps so that it takes one number. Points share 1 km cells. */
export class PairMedian implements Baseline {
  private readonly limits: DurationLimits;
  private readonly state: PairMedianState;

  constructor(limits: DurationLimits, state?: PairMedianState) {
    this.limits = limits;
    this.state = state ?? { pairs: emptyCrossTable(), city: new Float64Array(3).fill(SECONDS_PER_METRE) };
  }

  run(buffer: FeatureBuffer, steps: Steps, said: Float64Array): void {
    fetchCells(this.state.pairs, buffer.coarsePair, 1, steps);
    for (let index = 0; index < steps.length; index++) {
      if (steps[index] >= 0) this.predict(buffer, steps[index], said);
      else this.learn(buffer, ~steps[index]);
    }
  }

  save(): PairMedianState {
    return this.state;
  }

  private predict({ coarsePair, shape, effortMetres }: FeatureBuffer, row: number, said: Float64Array): void {
    const cell = cellOf(this.state.pairs, coarsePair[row]);
    const pace = cell === 0 ? this.state.city[shape[row]] : weightOf(cell) * PACE_PER_WEIGHT;
    said[row] = withinLimits(pace * effortMetres[row], this.limits);
  }

  private learn(buffer: FeatureBuffer, row: number): void {
    const { pairs, city } = this.state;
    const pace = buffer.actual[row] / buffer.effortMetres[row];
    const shape = buffer.shape[row];
    city[shape] *= pace > city[shape] ? 1 + CITY_STRIDE : 1 - CITY_STRIDE;
    const pair = buffer.coarsePair[row];
    const cell = cellOf(pairs, pair);
    const median = weightOf(cell) * PACE_PER_WEIGHT;
    const stride = (STRIDE * Math.max(median, city[shape])) / (countOf(cell) + 1);
    const change = cell === 0 ? pace : clamp(pace - median, -stride, stride);
    moveWeight(pairs, pair, Math.min(change / PACE_PER_WEIGHT, 2));
  }
}
