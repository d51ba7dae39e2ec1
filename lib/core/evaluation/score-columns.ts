import type { StreamKind } from '../../../schemas/events.ts';
import { baselinesFor } from '../baselines/baseline-table.ts';
import type { ColumnSet } from '../features/feature-buffer.ts';
import { type Estimates, estimateColumns } from '../models/estimates.ts';
import { tripColumns } from '../models/trips/trip-columns.ts';
import { streamKindOf } from '../settings/model-settings.ts';
import { cellOfTrip } from './segments.ts';

/** All that scoring reads of an example. */
export interface ScoreColumns extends Pick<Estimates, 'prediction' | 'low' | 'high' | 'coldStart'> {
  readonly actual: Float64Array;
  /** Of the model that predicted it. */
  readonly version: Float64Array;
  /** What each of `baselinesFor` predicted; NaN where it had nothing to say. */
  readonly baselines: readonly Float64Array[];
  /** Its combination of segments. */
  readonly cell: Int32Array;
  readonly metres: Float64Array;
}

/** A set of columns for each kind of stream, with each example's `cell` and `metres`. */
const PLACING: Readonly<Record<StreamKind, ColumnSet<Pick<ScoreColumns, 'cell' | 'metres'>>>> = {
  trips: {
    create: (buffer) => ({ cell: buffer.integers(), metres: buffer.of(tripColumns).metres }),
    derive({ cell }, row, features) {
      cell[row] = cellOfTrip(features);
    },
  },
  readings: {
    create: (buffer) => ({ cell: buffer.integers(), metres: buffer.doubles() }),
    derive({ metres }, row) {
      metres[row] = Number.NaN;
    },
  },
};

export const scoreColumns: ColumnSet<ScoreColumns> = {
  create(buffer) {
    const stream = streamKindOf(buffer.settings);
    const { prediction, low, high, coldStart } = buffer.of(estimateColumns);
    const { cell, metres } = buffer.of(PLACING[stream]);
    const baselines = baselinesFor(stream).map(({ model }) => {
      if ('columns' in model) buffer.of(model.columns);
      return buffer.doubles();
    });
    return {
      prediction,
      low,
      high,
      coldStart,
      actual: buffer.actual,
      version: buffer.doubles(),
      baselines,
      cell,
      metres,
    };
  },
};
