import { clamp } from '../clamp.ts';
import type { Baseline } from '../model.ts';
import type { Sheet, Steps } from '../sheet.ts';
import { cellOf, countOf, emptyCrossTable, fetchCells, moveWeight, weightOf } from '../trips/cross-table.ts';
import { type DurationLimits, withinLimits } from '../trips/duration-limits.ts';
import { SECONDS_PER_METRE } from '../trips/first-guess.ts';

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

  run(sheet: Sheet, steps: Steps, said: Float64Array): void {
    fetchCells(this.state.pairs, sheet.coarsePair, 1, steps);
    for (let index = 0; index < steps.length; index++) {
      if (steps[index] >= 0) this.predict(sheet, steps[index], said);
      else this.learn(sheet, ~steps[index]);
    }
  }

  save(): PairMedianState {
    return this.state;
  }

  private predict({ coarsePair, shape, effortMetres }: Sheet, row: number, said: Float64Array): void {
    const cell = cellOf(this.state.pairs, coarsePair[row]);
    const pace = cell === 0 ? this.state.city[shape[row]] : weightOf(cell) * PACE_PER_WEIGHT;
    said[row] = withinLimits(pace * effortMetres[row], this.limits);
  }

  private learn(sheet: Sheet, row: number): void {
    const { pairs, city } = this.state;
    const pace = sheet.actual[row] / sheet.effortMetres[row];
    const shape = sheet.shape[row];
    city[shape] *= pace > city[shape] ? 1 + CITY_STRIDE : 1 - CITY_STRIDE;
    const pair = sheet.coarsePair[row];
    const cell = cellOf(pairs, pair);
    const median = weightOf(cell) * PACE_PER_WEIGHT;
    const stride = (STRIDE * Math.max(median, city[shape])) / (countOf(cell) + 1);
    const change = cell === 0 ? pace : clamp(pace - median, -stride, stride);
    moveWeight(pairs, pair, Math.min(change / PACE_PER_WEIGHT, 2));
  }
}
