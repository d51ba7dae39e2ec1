import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';

export interface IntervalState {
  /** What a margin of 1 stands for: for readings the usual error, and for trips 1 once the model has settled. */
  unit: number;
  outcomes: number;
  /** Errors in a row that were over the unit, or as a negative number under it. */
  streak: number;
  readonly margins: Float32Array;
}

/** Puts an interval around a point prediction, and learns how wide it has to be. */
export interface Intervals {
  start(): IntervalState;
  /** Sets `low` and `high`. */
  surround(state: IntervalState, buffer: FeatureBuffer, rows: Rows): void;
  learn(state: IntervalState, buffer: FeatureBuffer, rows: Rows): void;
}
