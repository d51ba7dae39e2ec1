import type { Features } from '../../../schemas/examples.ts';
import * as at from '../../examples/features.ts';
import { clamp } from '../clamp.ts';
import type { Baseline } from '../model.ts';
import { cellOf, countOf, emptyCrossTable, moveWeight, weightOf } from '../trips/cross-table.ts';
import { type DurationLimits, withinLimits } from '../trips/duration-limits.ts';
import { effortMetres, SECONDS_PER_METRE } from '../trips/first-guess.ts';
import { cellAt, join } from '../trips/places.ts';
import { shapeOf } from '../trips/trip-kind.ts';

/** The nth trip moves a median by at most this share of it over n. */
const STRIDE = 0.7;
const KILOMETRE_CELLS = 16;
const CITY_STRIDE = 0.002;
/** The table holds weights up to 2, and so paces up to 8 seconds a metre. */
const PACE_PER_WEIGHT = 4;

export interface PairMedianState {
  /** Seconds per metre by pair. */
  readonly pairs: Int32Array;
  /** Seconds per metre by shape of trip, for a pair not yet seen. */
  readonly city: Float64Array;
}

function pairOf(features: Features): number {
  const origin = features[at.ORIGIN_KEY] | 0;
  const destination = features[at.DESTINATION_KEY] | 0;
  return join(
    origin || cellAt(features, at.ORIGIN_LATITUDE, KILOMETRE_CELLS),
    destination || cellAt(features, at.DESTINATION_LATITUDE, KILOMETRE_CELLS),
  );
}

/** Each pair's running median, approached in shrinking steps so that it takes one number. Points share 1 km cells. */
export class PairMedian implements Baseline {
  private readonly limits: DurationLimits;
  private readonly state: PairMedianState;

  constructor(limits: DurationLimits, state?: PairMedianState) {
    this.limits = limits;
    this.state = state ?? { pairs: emptyCrossTable(), city: new Float64Array(3).fill(SECONDS_PER_METRE) };
  }

  predict(features: Features): number {
    const cell = cellOf(this.state.pairs, pairOf(features));
    const pace = cell === 0 ? this.state.city[shapeOf(features)] : weightOf(cell) * PACE_PER_WEIGHT;
    return withinLimits(pace * effortMetres(features, this.limits), this.limits);
  }

  learn(features: Features, actual: number): void {
    const { pairs, city } = this.state;
    const pace = actual / effortMetres(features, this.limits);
    const shape = shapeOf(features);
    city[shape] *= pace > city[shape] ? 1 + CITY_STRIDE : 1 - CITY_STRIDE;
    const pair = pairOf(features);
    const cell = cellOf(pairs, pair);
    const median = weightOf(cell) * PACE_PER_WEIGHT;
    const stride = (STRIDE * Math.max(median, city[shape])) / (countOf(cell) + 1);
    const change = cell === 0 ? pace : clamp(pace - median, -stride, stride);
    moveWeight(pairs, pair, Math.min(change / PACE_PER_WEIGHT, 2));
  }

  save(): PairMedianState {
    return this.state;
  }
}
