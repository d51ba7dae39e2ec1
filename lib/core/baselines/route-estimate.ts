import type { ColumnSet } from '../features/feature-buffer.ts';
import { TRIP } from '../features/features.ts';
import type { ColumnarBaseline } from './columnar-baseline.ts';

const NO_COLUMNS: ColumnSet<null> = { create: () => null };

/** The route table's own seconds. */
export const routeEstimate: ColumnarBaseline<null> = {
  columns: NO_COLUMNS,
  start: () => null,
  open:
    () =>
    ({ features, width }, outputs) => ({
      predict(row) {
        outputs[row] = features[row * width + TRIP.routeSeconds];
      },
      learn() {},
    }),
};
