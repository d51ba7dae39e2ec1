import type { Features } from '../../../schemas/examples.ts';
import { FeatureBuffer, type Rows } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { allFinite } from './all-finite.ts';
import { type Estimate, estimateAt, estimateColumns } from './estimates.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { Explanation, ModelParameters, Predictor } from './model.ts';
import { modelColumns, recentLayerOf } from './model-columns.ts';
import { firstOpenParameters, type OpenParameters, OpenPredictor, splitOffOpen } from './open-trips/open-predictor.ts';
import type { PointPredictor } from './point-model.ts';
import type { RecentMemory, RecentState } from './recent-layer.ts';
import { type Metadata, MODEL_FORMAT } from './stored-parts.ts';
import { streamPartsOf } from './stream-parts.ts';
import { writtenIn } from './written-blocks.ts';

const FIRST_ROW: Rows = Int32Array.of(0);

/** What a model has beside its point model. */
export interface OuterParts {
  readonly intervals: IntervalState;
  readonly recent: RecentState | null;
  /** Null while it has learned nothing of trips with an open destination. */
  readonly open: { readonly learned: OpenParameters | null };
}

/** A point model, its layer of recent errors, its intervals and the model of open trips. It reads its parts as they stand. */
export class WholeModel implements Predictor {
  readonly #settings: PipelineSettings;
  readonly #point: PointPredictor;
  readonly #parts: OuterParts;
  readonly #intervals: Intervals;
  readonly #recent: RecentMemory | undefined;
  #open: { readonly of: OpenParameters | null; readonly predictor: OpenPredictor } | null = null;
  #withoutMemory: Predictor | null = null;
  #scratch: FeatureBuffer | null = null;

  constructor(settings: PipelineSettings, point: PointPredictor, parts: OuterParts) {
    this.#settings = settings;
    this.#point = point;
    this.#parts = parts;
    this.#intervals = streamPartsOf(settings).intervals(settings.coverage);
    this.#recent = parts.recent ? recentLayerOf(settings)?.open(parts.recent, settings) : undefined;
  }

  get parameters(): ModelParameters {
    const { model, coverage, features } = this.#settings;
    const { intervals, recent } = this.#parts;
    const open = this.#parts.open.learned;
    const point = this.#point.parameters;
    const metadata: Metadata = {
      format: MODEL_FORMAT,
      columns: features.length,
      intervals: { unit: intervals.unit, outcomes: intervals.outcomes, coverage },
      ...point.head,
      ...(recent && { recent: recent.head }),
      ...(open && { openTails: open.tails }),
    };
    const arrays = {
      ...point.arrays,
      margins: intervals.margins,
      ...(recent && { recent: recent.cells }),
      ...(open && { openWeights: open.weights, openRanks: open.ranks }),
    };
    const written = writtenIn(arrays);
    return { model, head: structuredClone(metadata), arrays, ...(Object.keys(written).length > 0 && { written }) };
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
    this.#recent?.correct(buffer, others);
    this.#intervals.surround(this.#parts.intervals, buffer, others);
    if (open.length > 0) this.#openPredictor().predictRows(buffer, open);
  }

  withoutMemory(): Predictor {
    this.#withoutMemory ??= new WholeModel(this.#settings, this.#point, { ...this.#parts, recent: null });
    return this.#withoutMemory;
  }

  /** JSON turns a number that is not finite into null. A model's own state may hold null for "not yet". */
  isFinite(): boolean {
    const { head, arrays } = this.parameters;
    return !/[:,[]null/.test(JSON.stringify(head)) && allFinite(arrays) && this.#point.isFinite();
  }

  centres(): number[] {
    return this.#point.centres();
  }

  explain(): Explanation {
    return this.#point.explain();
  }

  #openPredictor(): OpenPredictor {
    const { learned } = this.#parts.open;
    if (this.#open?.of !== learned) {
      const parameters = learned ?? firstOpenParameters(this.#settings.coverage);
      this.#open = { of: learned, predictor: new OpenPredictor(this.#settings, parameters) };
    }
    return this.#open.predictor;
  }
}
