import type { Column, ColumnSet, FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { ModelSettings } from '../settings/model-settings.ts';
import type { ParameterArray } from './online-model.ts';

/** All that the layer knows, which every version holds. Both parts are changed in place. */
export interface RecentState {
  /** Small, and safe as JSON. */
  readonly head: unknown;
  readonly cells: ParameterArray;
}

export interface RecentMemory {
  /** Rewrites the rows' `prediction`, and writes the layer's own columns. It changes nothing else. */
  correct(buffer: FeatureBuffer, rows: Rows): void;
  /** The layer's columns are NaN in a row that was predicted by a version without one. */
  learn(buffer: FeatureBuffer, rows: Rows): void;
}

/** Corrects a model's answer by what has happened lately. It comes after the trees and before the intervals. */
export interface RecentLayer<Columns extends Record<keyof Columns, Column> = Record<never, Column>> {
  /** What it knew at an example's start. They are kept until the outcome, and snapshots store them by name. */
  readonly columns: ColumnSet<Columns>;
  start(settings: ModelSettings): RecentState;
  open(state: RecentState, settings: ModelSettings): RecentMemory;
}
