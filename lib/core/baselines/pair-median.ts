import type { ColumnSet } from '../features/feature-buffer.ts';
import { clamp } from '../models/clamp.ts';
import { cellOf, countOf, emptyCrossTable, moveWeight, weightOf } from '../models/trips/cross-table.ts';
import { withinLimits } from '../models/trips/duration-limits.ts';
import { SECONDS_PER_METRE } from '../models/trips/first-guess.ts';
import { destinationOf, join, originOf } from '../models/trips/places.ts';
import { type TripColumns, tripColumns } from '../models/trips/trip-columns.ts';
import { SHAPES } from '../models/trips/trip-kind.ts';
import type { ColumnarBaseline } from './columnar-baseline.ts';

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

const pairColumns: ColumnSet<{ trips: TripColumns; pair: Int32Array }> = {
  create: (buffer) => ({ trips: buffer.of(tripColumns), pair: buffer.integers() }),
  derive({ pair }, row, features) {
    pair[row] = join(originOf(features, KILOMETRE_CELLS), destinationOf(features, KILOMETRE_CELLS));
  },
};

/** Each pair's running median, approached in shrinking steps so that it takes one number. Points share 1 km cells. */
export const pairMedian: ColumnarBaseline<PairMedianState> = {
  columns: pairColumns,
  start: () => ({ pairs: emptyCrossTable(), city: new Float64Array(SHAPES).fill(SECONDS_PER_METRE) }),
  open:
    ({ pairs, city }, limits) =>
    (buffer, outputs) => {
      const { trips, pair } = buffer.of(pairColumns);
      return {
        predict(row) {
          const cell = cellOf(pairs, pair[row]);
          const pace = cell === 0 ? city[trips.shape[row]] : weightOf(cell) * PACE_PER_WEIGHT;
          outputs[row] = withinLimits(pace * trips.effortMetres[row], limits);
        },
        learn(row) {
          const pace = buffer.actual[row] / trips.effortMetres[row];
          const shape = trips.shape[row];
          city[shape] *= pace > city[shape] ? 1 + CITY_STRIDE : 1 - CITY_STRIDE;
          const cell = cellOf(pairs, pair[row]);
          const median = weightOf(cell) * PACE_PER_WEIGHT;
          const stride = (STRIDE * Math.max(median, city[shape])) / (countOf(cell) + 1);
          const change = cell === 0 ? pace : clamp(pace - median, -stride, stride);
          moveWeight(pairs, pair[row], Math.min(change / PACE_PER_WEIGHT, 2));
        },
      };
    },
};
