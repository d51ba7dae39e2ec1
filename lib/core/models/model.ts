import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Rows, Steps } from '../features/feature-buffer.ts';
import type { ModelName } from '../settings/pipeline-settings.ts';

export interface Estimate {
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  /** The online model's answer on the scale where errors add up: log seconds, or for readings the target itself. */
  readonly centre: number;
  /** How much the model has seen that is like this example, as a small whole number. */
  readonly familiarity: number;
  /** The trees' answer on the same scale, or NaN while there are none. */
  readonly treeCentre: number;
}

export type ParameterArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

/** All that is behind a version's numbers. Nothing in it is changed once it is made. */
export interface ModelParameters {
  readonly model: ModelName;
  /** Small, and safe as JSON. */
  readonly head: unknown;
  /** An array that did not change between versions is the same object, so that it is stored once. */
  readonly arrays: Readonly<Record<string, ParameterArray>>;
}

export interface Explanation {
  /** In the columns' own units, where the model has one. */
  readonly equation: string | null;
  /** Strongest first; the shares sum to 1. */
  readonly strongest: readonly { readonly feature: string; readonly share: number }[];
}

/** A frozen model. */
export interface Predictor {
  readonly parameters: ModelParameters;
  predict(features: Features): Estimate;
  /** The same numbers, written into described rows. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  isFinite(): boolean;
  explain(): Explanation;
}

/** A model that learns. It has no clock, no I/O and no unseeded randomness. */
export interface Learner {
  /** `estimate` is what the serving version answered for these features at the start. */
  learn(features: Features, estimate: Estimate, actual: number): void;
  /** The same for rows that hold their estimate and outcome. At most `capacity` of them. */
  learnRows(buffer: FeatureBuffer, rows: Rows): void;
  /** How many examples it can take before it may be blocked. */
  readonly capacity: number;
  /** May write over the arrays of `unwanted`, an earlier result: fresh memory costs five times the copy. */
  freeze(unwanted?: ModelParameters): Predictor;
  /** The error has changed for good: bring the next refit forward. */
  noticeDrift(): void;
  /** Set while a refit is due and not ready. Await it before the next `learn` or `freeze`. */
  readonly blocked: Promise<void> | null;
  /** Plain data for `encodeState`, valid until the next `learn`. A refit under way starts again on restore. */
  save(): unknown;
  /** Stops the refit thread, if there is one. */
  close(): Promise<void>;
}

/** A simple rival that is scored beside the served model. It is never frozen. */
export interface Baseline {
  /** Predicts each start into `said`, with NaN where it has nothing to say, and learns each outcome. */
  run(buffer: FeatureBuffer, steps: Steps, said: Float64Array): void;
  save(): unknown;
}
