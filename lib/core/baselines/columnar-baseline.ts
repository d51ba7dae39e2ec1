import type { ColumnSet, FeatureBuffer } from '../features/feature-buffer.ts';
import type { OnlineModel, Regressor } from '../models/online-model.ts';

/** A baseline's work on the rows of one buffer. Predicting and learning take turns, in the order of the events. */
export interface RowRegressor {
  /** Writes into the outputs. */
  predict(row: number): void;
  learn(row: number): void;
}

/** Called before each run of steps. */
export type BindRows = (buffer: FeatureBuffer, outputs: Float64Array) => RowRegressor;

/**
 * The faster form of a baseline, which reads `columns` of the buffer and needs no copy of each row's features. For the
 * three baselines of trips, it saves about 3% of the CPU time of an `sgd` backtest.
 */
export interface ColumnarBaseline<State> extends OnlineModel<State, BindRows> {
  readonly columns: ColumnSet<unknown>;
}

export type AnyBaseline = OnlineModel<unknown> | ColumnarBaseline<unknown>;

export function rowByRow(regressor: Regressor): BindRows {
  return (buffer, outputs) => ({
    predict(row) {
      outputs[row] = regressor.predict(buffer.featuresOf(row));
    },
    learn: (row) => regressor.learn(buffer.featuresOf(row), buffer.actual[row]),
  });
}
