import type { Features } from '../../../schemas/examples.ts';
import { clamp } from '../models/clamp.ts';
import type { OnlineModel } from '../models/online-model.ts';
import { cellOf, countOf, emptyCrossTable, moveWeight, weightOf } from '../models/trips/cross-table.ts';
import { withinLimits } from '../models/trips/duration-limits.ts';
import { effortMetres, SECONDS_PER_METRE } from '../models/trips/first-guess.ts';
import { destinationOf, join, originOf } from '../models/trips/places.ts';
import { SHAPES, shapeOf } from '../models/trips/trip-kind.ts';

/** The nth trip moves a median by at most this share of it over n. */
const STRIDE = 0.7;
const CITY_STRIDE = 0.002;
/** The table holds weights up to 2, and so paces up to 8 seconds a metre. */
const PACE_PER_WEIGHT = 4;
/** In cells to 16 km. */
const KILOMETRE_CELLS = 16;

interface PairMedianState {
  /** Seconds per metre by pair. */
  readonly pairs: Int32Array;
  /** Seconds per metre by shape of trip, for a pair not yet seen. */
  readonly city: Float64Array;
}

const pairOf = (features: Features): number =>
  join(originOf(features, KILOMETRE_CELLS), destinationOf(features, KILOMETRE_CELLS));

/** Each pair's running median, approached in shrinking steps so that it takes one number. Points share 1 km cells. */
export const pairMedian: OnlineModel<PairMedianState> = {
  start: () => ({ pairs: emptyCrossTable(), city: new Float64Array(SHAPES).fill(SECONDS_PER_METRE) }),
  open: ({ pairs, city }, limits) => ({
    predict(features) {
      const cell = cellOf(pairs, pairOf(features));
      const pace = cell === 0 ? city[shapeOf(features)] : weightOf(cell) * PACE_PER_WEIGHT;
      return withinLimits(pace * effortMetres(features, limits), limits);
    },
    learn(features, seconds) {
      const pace = seconds / effortMetres(features, limits);
      const shape = shapeOf(features);
      city[shape] *= pace > city[shape] ? 1 + CITY_STRIDE : 1 - CITY_STRIDE;
      const pair = pairOf(features);
      const cell = cellOf(pairs, pair);
      const median = weightOf(cell) * PACE_PER_WEIGHT;
      const stride = (STRIDE * Math.max(median, city[shape])) / (countOf(cell) + 1);
      const change = cell === 0 ? pace : clamp(pace - median, -stride, stride);
      moveWeight(pairs, pair, Math.min(change / PACE_PER_WEIGHT, 2));
    },
  }),
};
