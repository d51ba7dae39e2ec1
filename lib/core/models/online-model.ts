// What a model or a baseline is written against. docs/architecture.md has a worked example of each.
import type { Features } from '../../../schemas/examples.ts';
import type { ColumnSet, FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { ModelSettings } from '../settings/model-settings.ts';

export interface Explanation {
  /** In the columns' own units, where the model has one. */
  readonly equation: string | null;
  /** Strongest first; the shares sum to 1. */
  readonly strongest: readonly { readonly feature: string; readonly share: number }[];
}

/** Has no clock, no I/O and no unseeded randomness. The array of `features` is reused: copy what is to be kept. */
export interface Regressor {
  /** Seconds, or the target's value; NaN if it has nothing to say. It changes nothing. */
  predict(features: Features): number;
  /** Changes the state in place. */
  learn(features: Features, outcome: number): void;
  /** How much it has seen that is like this, from 0 to 15 for trips and to 3 for readings. Intervals differ by it. */
  logCount?(features: Features): number;
  /** For readings: whether it has learned nothing yet, so that its answer is marked and not scored. */
  isCold?(): boolean;
  explain?(): Explanation;
  /** For readings: each column's usual value, which a prediction is explained against. NaN where it has none. */
  centres?(): number[];
}

export interface OnlineModel<State, Opened = Regressor> {
  /** All that it knows before its first outcome: plain objects, arrays, typed arrays and Maps. */
  start(settings: ModelSettings): State;
  /** Called on the state that learns, on one restored from a snapshot, and on that of a stored version. */
  open(state: State, settings: ModelSettings): Opened;
  /** Called before a state learns. It may be of an older format, or from a warm start with fewer columns. */
  upgrade?(state: State, settings: ModelSettings): State;
  /** Without it, each version holds the whole state. */
  readonly storage?: Storage<State>;
}

/** The faster form, for a model that has much to work out from each example's features. */
export interface ColumnarModel<State> extends OnlineModel<State, ColumnarRegressor> {
  /** Its own columns, which it finds again by `buffer.of`. */
  readonly columns: ColumnSet<unknown>;
}

export interface ColumnarRegressor extends Pick<Regressor, 'explain' | 'centres'> {
  /** Writes the rows' `prediction`, `rawScore` and `logCount` in `estimateColumns`. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  learnRows(buffer: FeatureBuffer, rows: Rows): void;
}

export type AnyModel = OnlineModel<unknown> | ColumnarModel<unknown>;

export type ParameterArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

export interface Parameters {
  /** Small, and safe as JSON. It is stored under this name. */
  readonly head: unknown;
  readonly arrays: Readonly<Record<string, ParameterArray>>;
}

/** Keeps a version to what predicting needs, with large tables as arrays, of which only the changes are stored. */
export interface Storage<State> {
  /** Names the model in versions and snapshots, and so never changes. */
  readonly key: string;
  /** Neither has to copy. */
  parametersOf(state: State): Parameters;
  /** On a warm start, `settings` may have more features than the parameters were made with, after their own. */
  stateFrom(parameters: Parameters, settings: ModelSettings): State;
}
