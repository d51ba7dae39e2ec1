import type { Features } from '../../../schemas/examples.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { Estimate } from './model.ts';
import { type Rows, Sheet } from './sheet.ts';

/** A sheet for callers that have one example at a time. */
export class SingleRow {
  readonly sheet: Sheet;
  readonly rows: Rows = new Int32Array(1);

  constructor(settings: PipelineSettings) {
    this.sheet = new Sheet(settings, 1);
  }

  start(features: Features): this {
    this.sheet.describe(0, features);
    return this;
  }

  end(estimate: Estimate, actual: number): this {
    const { sheet } = this;
    sheet.prediction[0] = estimate.prediction;
    sheet.low[0] = estimate.low;
    sheet.high[0] = estimate.high;
    sheet.centre[0] = estimate.centre;
    sheet.familiarity[0] = estimate.familiarity;
    sheet.treeCentre[0] = estimate.treeCentre;
    sheet.actual[0] = actual;
    return this;
  }

  estimate(): Estimate {
    const { prediction, low, high, centre, familiarity, treeCentre } = this.sheet;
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
