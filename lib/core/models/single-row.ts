import type { Features } from '../../../schemas/examples.ts';
import { FeatureBuffer, type Rows } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { Estimate } from './model.ts';

/** A feature buffer for callers that have one example at a time. */
export class SingleRow {
  readonly buffer: FeatureBuffer;
  readonly rows: Rows = new Int32Array(1);

  constructor(settings: PipelineSettings) {
    this.buffer = new FeatureBuffer(settings, 1);
  }

  start(features: Features): this {
    this.buffer.describe(0, features);
    return this;
  }

  end(estimate: Estimate, actual: number): this {
    const { buffer } = this;
    buffer.prediction[0] = estimate.prediction;
    buffer.low[0] = estimate.low;
    buffer.high[0] = estimate.high;
    buffer.centre[0] = estimate.centre;
    buffer.familiarity[0] = estimate.familiarity;
    buffer.treeCentre[0] = estimate.treeCentre;
    buffer.actual[0] = actual;
    return this;
  }

  estimate(): Estimate {
    const { prediction, low, high, centre, familiarity, treeCentre } = this.buffer;
    return {
      prediction: prediction[0],
      low: low[0],
      high: high[0],
      centre: centre[0],
      familiarity: familiarity[0],
      treeCentre: treeCentre[0],
    };
  }
}
