import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { Estimate, Explanation, ModelParameters, Predictor } from './model.ts';
import type { PointPredictor } from './point-model.ts';
import { SingleRow } from './single-row.ts';
import { type Head, MODEL_FORMAT } from './stored-parts.ts';
import { intervalsFor } from './stream-kind.ts';

/** A point model and its intervals. It owns what it is given: nothing may change that afterwards. */
export class FrozenModel implements Predictor {
  readonly parameters: ModelParameters;
  private readonly settings: PipelineSettings;
  private readonly point: PointPredictor;
  private readonly intervals: Intervals;
  private readonly widths: IntervalState;
  private single: SingleRow | null = null;

  constructor(settings: PipelineSettings, point: PointPredictor, widths: IntervalState) {
    const { unit, outcomes, margins } = widths;
    const intervals = { unit, outcomes, coverage: settings.coverage };
    const head: Head = { format: MODEL_FORMAT, columns: settings.features.length, intervals, ...point.part.head };
    this.parameters = { model: settings.model, head, arrays: { ...point.part.arrays, margins } };
    this.settings = settings;
    this.point = point;
    this.intervals = intervalsFor(settings);
    this.widths = widths;
  }

  predict(features: Features): Estimate {
    this.single ??= new SingleRow(this.settings);
    const { buffer, rows } = this.single.start(features);
    this.predictRows(buffer, rows);
    return this.single.estimate();
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    this.point.guess(buffer, rows);
    this.intervals.surround(this.widths, buffer, rows);
  }

  isFinite(): boolean {
    return allFinite(this.parameters.head) && Object.values(this.parameters.arrays).every(allFinite);
  }

  explain(): Explanation {
    return this.point.explain();
  }
}

/** JSON turns what is not finite into null, so null is not finite either. */
function allFinite(value: unknown): boolean {
  if (value instanceof Float64Array || value instanceof Float32Array) return holdsOnlyFinite(value);
  if (ArrayBuffer.isView(value)) return true;
  return typeof value === 'object' && value !== null ? Object.values(value).every(allFinite) : Number.isFinite(value);
}

function holdsOnlyFinite(values: Float64Array | Float32Array): boolean {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return false;
  return true;
}
