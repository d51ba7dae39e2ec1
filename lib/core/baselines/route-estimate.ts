import { TRIP } from '../features/features.ts';
import type { OnlineModel } from '../models/online-model.ts';

/** The route table's own seconds. */
export const routeEstimate: OnlineModel<null> = {
  start: () => null,
  open: () => ({ predict: (features) => features[TRIP.routeSeconds], learn() {} }),
};
