import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import { streamKindOf } from '../settings/model-settings.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { startBlend } from './boosting/blend-share.ts';
import { BoostingLearner, type BoostingState } from './boosting/boosting-learner.ts';
import { startRefits } from './boosting/refits.ts';
import { FrozenModel } from './frozen-model.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { ModelParameters, Predictor } from './model.ts';
import { checkSameFamily, entryOf, onlineModelOf } from './model-table.ts';
import type { AnyModel, ColumnarRegressor } from './online-model.ts';
import { freezeOnline, openOnline, storageOf } from './online-part.ts';
import { OpenLearner, type OpenState, startOpen } from './open-trips/open-learner.ts';
import { splitOffOpen } from './open-trips/open-predictor.ts';
import { checkFormat, type Metadata, MODEL_FORMAT, type StoredParts, storedParts } from './stored-parts.ts';
import { streamPartsOf } from './stream-parts.ts';

/** All that a learner knows. Its parts change it in place, so saving it is free. */
interface LearnerState {
  readonly format: number;
  /** The online model's state, under the key of its storage. */
  readonly online: Readonly<Record<string, unknown>>;
  readonly boosting: BoostingState | null;
  readonly intervals: IntervalState;
  /** The first release saved none. */
  open?: OpenState;
}

/** A model that learns: an online model, with or without trees over it, and intervals around the result. Open trips have their own. */
export class Learner {
  readonly #settings: PipelineSettings;
  readonly #model: AnyModel;
  readonly #state: LearnerState;
  readonly #onlineState: unknown;
  readonly #online: ColumnarRegressor;
  readonly #boosting: BoostingLearner | null;
  readonly #intervals: Intervals;
  readonly #open: OpenLearner | null;

  /** Starts cold, warm `from` a version's parameters, or from a `state` that `save` gave, which it then owns. */
  constructor(settings: PipelineSettings, start: { from?: ModelParameters; state?: unknown } = {}) {
    const stream = streamKindOf(settings);
    const { treeView, intervals } = streamPartsOf(settings);
    const state = (start.state as LearnerState | undefined) ?? startState(settings, start.from);
    checkFormat(state.format);
    this.#settings = settings;
    this.#model = onlineModelOf(settings.model, stream);
    this.#state = state;
    this.#onlineState = state.online[storageOf(this.#model, stream).key];
    this.#online = openOnline(this.#model, this.#onlineState, settings);
    this.#boosting = state.boosting && new BoostingLearner(treeView(settings), state.boosting);
    this.#intervals = intervals(settings.coverage);
    state.open ??= startOpen(settings.coverage);
    this.#open = stream === 'trips' ? new OpenLearner(settings, state.open) : null;
  }

  /** Set while a refit is due and not ready. Await it before the next `learnRows` or `freeze`. */
  get blocked(): Promise<void> | null {
    return this.#boosting?.refits.blocked ?? null;
  }

  /** How many examples it can take before it may be blocked. */
  get capacity(): number {
    return this.#boosting?.refits.capacity ?? Number.POSITIVE_INFINITY;
  }

  /** Takes at most `capacity` rows, which hold their outcome and what the serving version answered at their start. */
  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    const [others] = splitOffOpen(buffer, rows);
    this.#online.learnRows(buffer, others);
    this.#intervals.learn(this.#state.intervals, buffer, others);
    this.#boosting?.learn(buffer, others);
    this.#open?.learnRows(buffer, rows);
  }

  /** May write over the arrays of `unwanted`, an earlier result. */
  freeze(unwanted?: ModelParameters): Predictor {
    const online = freezeOnline(this.#model, this.#onlineState, this.#settings, unwanted);
    const { intervals } = this.#state;
    const widths = { ...intervals, margins: intervals.margins.slice() };
    return new FrozenModel(
      this.#settings,
      this.#boosting?.freezeOver(online) ?? online,
      widths,
      this.#open?.freeze() ?? null,
    );
  }

  /** The error has changed for good: bring the next refit forward. */
  noticeDrift(): void {
    this.#boosting?.refits.bringForward();
  }

  /** Plain data for `encodeState`, valid until the next `learnRows`. A refit under way starts again on restore. */
  save(): unknown {
    return this.#state;
  }

  /** Stops the refit thread, if there is one. */
  async close(): Promise<void> {
    await this.#boosting?.refits.close();
  }
}

function startState(settings: PipelineSettings, from?: ModelParameters): LearnerState {
  const stream = streamKindOf(settings);
  const model = onlineModelOf(settings.model, stream);
  // The pipeline may have added columns after the model's own.
  const columns = from && settings.features.slice(0, (from.head as Metadata | null)?.columns);
  const warm = from && columns && storedParts({ ...settings, features: columns }, from);
  if (from) checkSameFamily(from.model, settings.model, stream);
  const storage = storageOf(model, stream);
  return {
    format: MODEL_FORMAT,
    online: { [storage.key]: warm ? storage.stateFrom(structuredClone(warm.online), settings) : model.start(settings) },
    boosting: startBoosting(settings, warm),
    intervals: startIntervals(settings, warm),
    open: startOpen(settings.coverage, warm),
  };
}

function startBoosting(settings: PipelineSettings, warm?: StoredParts): BoostingState | null {
  const { trees } = entryOf(settings.model);
  if (trees === undefined) return null;
  const refits = startRefits(streamPartsOf(settings).treeView(settings), warm?.trees?.fitted ?? null);
  return { refits, blend: trees === 'blended' ? startBlend(warm?.trees?.share) : null };
}

/** Margins learned for another coverage are of no use. */
function startIntervals(settings: PipelineSettings, warm?: StoredParts): IntervalState {
  const fresh = streamPartsOf(settings).intervals(settings.coverage).start();
  if (warm === undefined) return fresh;
  const { coverage, intervals } = warm;
  return { ...intervals, margins: coverage === settings.coverage ? intervals.margins.slice() : fresh.margins };
}
