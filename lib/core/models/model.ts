// A whole model as the trainer and the server see it: an online model, with or without trees over it, and intervals.
import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { Estimate } from './estimates.ts';
import type { ModelName } from './model-table.ts';
import type { Explanation, ParameterArray, Parameters } from './online-model.ts';

export type { Explanation, ParameterArray };

/**
 * All that is behind a version's numbers. Nothing in it is changed once it is made. An array that is the same object
 * as in the version before is stored once.
 */
export interface ModelParameters extends Parameters {
  readonly model: ModelName;
}

/** A frozen model. */
export interface Predictor {
  readonly parameters: ModelParameters;
  predict(features: Features): Estimate;
  /** The same numbers, written into the `estimateColumns` of a buffer that has the `modelColumns`. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  isFinite(): boolean;
  explain(): Explanation;
  centres(): number[];
}
