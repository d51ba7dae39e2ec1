// A whole model as the trainer and the server see it: an online model, with or without trees over it, and intervals.
import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { Estimate } from './estimates.ts';
import type { ModelName } from './model-table.ts';
import type { Explanation, ParameterArray, Parameters } from './online-model.ts';

export type { Explanation, ParameterArray };

/** All that is behind a version's numbers. A learner's own arrays change in place when it learns on. */
export interface ModelParameters extends Parameters {
  readonly model: ModelName;
  /** For some large arrays, a byte for each block: a learner sets it to 1 as it writes there, and an encoder clears it. */
  readonly written?: Readonly<Record<string, Uint8Array>>;
}

/** A model that answers, and does not learn. */
export interface Predictor {
  readonly parameters: ModelParameters;
  predict(features: Features): Estimate;
  /** The same numbers, written into the `estimateColumns` of a buffer that has the `modelColumns`. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  /** The same model without its layer of recent outcomes. */
  withoutMemory(): Predictor;
  isFinite(): boolean;
  explain(): Explanation;
  centres(): number[];
}
