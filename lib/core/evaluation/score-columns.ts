import type { StreamKind } from '../../../schemas/events.ts';
import type { Features } from '../../../schemas/examples.ts';
import { baselinesFor } from '../baselines/baseline-table.ts';
import type { ColumnSet } from '../features/feature-buffer.ts';
import { distanceMetres } from '../features/features.ts';
import { type Estimates, estimateColumns } from '../models/estimates.ts';
import { streamKindOf } from '../settings/model-settings.ts';
import { cellOfTrip } from './segments.ts';

/** All that scoring reads of an example. */
export interface ScoreColumns extends Pick<Estimates, 'prediction' | 'low' | 'high'> {
  readonly actual: Float64Array;
  /** Of the model that predicted it. */
  readonly version: Float64Array;
  /** What each of `baselinesFor` predicted; NaN where it had nothing to say. */
  readonly baselines: readonly Float64Array[];
  /** Its combination of segments. */
  readonly cell: Int32Array;
  readonly metres: Float64Array;
}

type Derive = (columns: ScoreColumns, row: number, features: Features) => void;

const DERIVE: Readonly<Record<StreamKind, Derive>> = {
  trips({ cell, metres }, row, features) {
    cell[row] = cellOfTrip(features);
    metres[row] = distanceMetres(features);
  },
  readings({ metres }, row) {
    metres[row] = Number.NaN;
  },
};

export const scoreColumns: ColumnSet<ScoreColumns> = {
  create: (buffer) => ({
    ...buffer.of(estimateColumns),
    actual: buffer.actual,
    version: buffer.doubles(),
    baselines: baselinesFor(streamKindOf(buffer.settings)).map(() => buffer.doubles()),
    cell: buffer.integers(),
    metres: buffer.doubles(),
  }),
  derive: (columns, row, features, settings) => DERIVE[streamKindOf(settings)](columns, row, features),
};
