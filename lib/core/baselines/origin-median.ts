import type { Features } from '../../../schemas/examples.ts';
import { RIDER_KINDS, TRIP } from '../features/features.ts';
import { clamp } from '../models/clamp.ts';
import type { OnlineModel } from '../models/online-model.ts';
import { cellOf, countOf, emptyCrossTable, moveWeight, weightOf } from '../models/trips/cross-table.ts';
import { logSeconds, withinLimits } from '../models/trips/duration-limits.ts';
import { USUAL_SECONDS } from '../models/trips/first-guess.ts';
import { BLOCKS, join, originOf } from '../models/trips/places.ts';

/** The nth trip moves the logarithm of a median by at most this over n + PRIOR_COUNT. */
const STRIDE = 1;
const PRIOR_COUNT = 3;
/** The table holds weights up to 2. */
const LOGS_PER_WEIGHT = 8;

const riderKey = (features: Features): number => join(features[TRIP.rider], RIDER_KINDS.length);
const originKey = (features: Features): number => join(originOf(features, BLOCKS), features[TRIP.rider]);

/** The running median by origin and kind of rider, approached in shrinking steps. A new origin starts at its rider's. */
export const originMedian: OnlineModel<{ medians: Int32Array | null }> = {
  start: () => ({ medians: null }),
  open(state, limits) {
    const cellAt = (key: number): number => (state.medians === null ? 0 : cellOf(state.medians, key));
    const logOf = (cell: number): number => Math.log(USUAL_SECONDS) + LOGS_PER_WEIGHT * weightOf(cell);
    return {
      predict: (features) =>
        withinLimits(Math.exp(logOf(cellAt(originKey(features)) || cellAt(riderKey(features)))), limits),
      learn(features, seconds) {
        state.medians ??= emptyCrossTable();
        const ofRider = cellAt(riderKey(features));
        for (const key of [originKey(features), riderKey(features)]) {
          const cell = cellAt(key);
          const stride = STRIDE / (countOf(cell) + PRIOR_COUNT);
          const from = logOf(cell || ofRider);
          const to = from + clamp(logSeconds(seconds) - from, -stride, stride);
          moveWeight(state.medians, key, (to - logOf(cell)) / LOGS_PER_WEIGHT);
        }
      },
    };
  },
};
