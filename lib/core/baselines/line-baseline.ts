import { distanceLine, type LineState, learnLine, lineSeconds } from '../models/trips/distance-line.ts';
import { tripColumns } from '../models/trips/trip-columns.ts';
import type { ColumnarBaseline } from './columnar-baseline.ts';

/** The `line` model, without versions. */
export const lineBaseline: ColumnarBaseline<LineState> = {
  columns: tripColumns,
  start: distanceLine.start,
  open: (state, limits) => (buffer, outputs) => {
    const { shape, metres } = buffer.of(tripColumns);
    return {
      predict(row) {
        outputs[row] = lineSeconds(state.head, shape[row], metres[row], limits);
      },
      learn: (row) => learnLine(state, shape[row], metres[row], buffer.actual[row], limits),
    };
  },
};
