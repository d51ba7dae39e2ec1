import type { Features } from '../../../schemas/examples.ts';
import { FeatureBuffer, type Rows } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { type Estimate, estimateAt, estimateColumns } from './estimates.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { Explanation, ModelParameters, Predictor } from './model.ts';
import { modelColumns } from './model-columns.ts';
import { firstOpenParameters, type OpenParameters, OpenPredictor, splitOffOpen } from './open-trips/open-predictor.ts';
import type { PointPredictor } from './point-model.ts';
import { type Metadata, MODEL_FORMAT } from './stored-parts.ts';
import { streamPartsOf } from './stream-parts.ts';

const FIRST_ROW: Rows = Int32Array.of(0);

/** A point model and its intervals, and the model of open trips. It owns what it is given: nothing may change that afterwards. */
export class FrozenModel implements Predictor {
  readonly parameters: ModelParameters;
  readonly #settings: PipelineSettings;
  readonly #point: PointPredictor;
  readonly #intervals: Intervals;
  readonly #widths: IntervalState;
  readonly #open: OpenParameters | null;
  #openPredictor: OpenPredictor | null = null;
  #scratch: FeatureBuffer | null = null;

  constructor(settings: PipelineSettings, point: PointPredictor, widths: IntervalState, open: OpenParameters | null) {
    const { unit, outcomes, margins } = widths;
    const { model, coverage, features } = settings;
    const { head, arrays } = point.parameters;
    const intervals = { unit, outcomes, coverage };
    const metadata: Metadata = {
      format: MODEL_FORMAT,
      columns: features.length,
      intervals,
      ...head,
      ...(open && { openTails: open.tails }),
    };
    this.parameters = {
      model,
      head: metadata,
      arrays: { ...arrays, margins, ...(open && { openWeights: open.weights, openRanks: open.ranks }) },
    };
    this.#settings = settings;
    this.#point = point;
    this.#intervals = streamPartsOf(settings).intervals(coverage);
    this.#widths = widths;
    this.#open = open;
  }

  predict(features: Features): Estimate {
    this.#scratch ??= new FeatureBuffer(this.#settings, modelColumns(this.#settings), 1);
    this.#scratch.write(0, features);
    this.predictRows(this.#scratch, FIRST_ROW);
    return estimateAt(this.#scratch.of(estimateColumns), 0);
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const [others, open] = splitOffOpen(buffer, rows);
    this.#point.predictRows(buffer, others);
    this.#intervals.surround(this.#widths, buffer, others);
    if (open.length === 0) return;
    this.#openPredictor ??= new OpenPredictor(
      this.#settings,
      this.#open ?? firstOpenParameters(this.#settings.coverage),
    );
    this.#openPredictor.predictRows(buffer, open);
  }

  /** JSON turns a number that is not finite into null. A model's own state may hold null for "not yet". */
  isFinite(): boolean {
    const { head, arrays } = this.parameters;
    return allFinite(head, false) && allFinite([arrays, this.#point.state], true);
  }

  centres(): number[] {
    return this.#point.centres();
  }

  explain(): Explanation {
    return this.#point.explain();
  }
}

function allFinite(value: unknown, allowsNull: boolean): boolean {
  if (value === null) return allowsNull;
  if (typeof value !== 'object') return typeof value !== 'number' || Number.isFinite(value);
  if (value instanceof Float64Array || value instanceof Float32Array) return holdsOnlyFinite(value);
  if (ArrayBuffer.isView(value)) return true;
  const members = value instanceof Map ? [...value.values()] : Object.values(value);
  return members.every((member) => allFinite(member, allowsNull));
}

function holdsOnlyFinite(values: Float64Array | Float32Array): boolean {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return false;
  return true;
}
