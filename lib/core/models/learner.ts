import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import { streamKindOf } from '../settings/model-settings.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { allFinite } from './all-finite.ts';
import { startBlend } from './boosting/blend-share.ts';
import { BoostingLearner, type BoostingState } from './boosting/boosting-learner.ts';
import { startRefits } from './boosting/refits.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { ModelParameters, Predictor } from './model.ts';
import { recentLayerOf } from './model-columns.ts';
import { checkSameFamily, entryOf, onlineModelOf } from './model-table.ts';
import { OnlinePredictor, storageOf } from './online-part.ts';
import { OpenLearner, type OpenState, startOpen } from './open-trips/open-learner.ts';
import { splitOffOpen } from './open-trips/open-predictor.ts';
import type { RecentMemory, RecentState } from './recent-layer.ts';
import { checkFormat, type Metadata, MODEL_FORMAT, type StoredParts, storedParts } from './stored-parts.ts';
import { streamPartsOf } from './stream-parts.ts';
import type { RunIn } from './trips/run-in.ts';
import { type OuterParts, WholeModel } from './whole-model.ts';

/** All that a learner knows. Its parts change it in place, so saving it is free. */
interface LearnerState {
  format: number;
  /** The online model's state, under the key of its storage. */
  readonly online: Record<string, unknown>;
  readonly boosting: BoostingState | null;
  readonly intervals: IntervalState;
  /** The first release saved none. */
  open?: OpenState;
  /** From format 2 on. */
  recent?: RecentState | null;
  runIn?: RunIn;
}

/** Each version is checked for NaN in all but its tables, which are arrays and Maps of more than this. */
const LONGEST_CHECKED = 64;

/** A model that learns: an online model, with or without trees over it, and intervals around the result. Open trips have their own. */
export class Learner {
  /** Answers with all that has been learned, and the trees that have passed their trial. */
  predictor: Predictor;
  /** The same with the trees that are on trial, while there are any. */
  challenger: Predictor;
  readonly #settings: PipelineSettings;
  readonly #state: LearnerState;
  readonly #parts: OuterParts;
  readonly #online: OnlinePredictor;
  readonly #boosting: BoostingLearner | null;
  readonly #recent: RecentMemory | undefined;
  readonly #intervals: Intervals;
  readonly #open: OpenLearner | null;

  /** Starts cold, warm `from` a version's parameters, or from a `state` that `save` gave, which it then owns. */
  constructor(settings: PipelineSettings, start: { from?: ModelParameters; state?: unknown } = {}) {
    const stream = streamKindOf(settings);
    const { treeView, intervals } = streamPartsOf(settings);
    const state = (start.state as LearnerState | undefined) ?? startState(settings, start.from);
    const model = onlineModelOf(settings.model, stream);
    const layer = recentLayerOf(settings);
    checkFormat(state.format);
    state.format = MODEL_FORMAT;
    const { key } = storageOf(model, stream);
    if (model.upgrade) state.online[key] = model.upgrade(state.online[key], settings);
    state.open ??= startOpen(settings.coverage);
    state.recent = layer ? (state.recent ?? layer.start(settings)) : null;
    this.#settings = settings;
    this.#state = state;
    this.#parts = { intervals: state.intervals, recent: state.recent, open: state.open };
    this.#online = new OnlinePredictor(model, state.online[key], settings);
    this.#boosting = state.boosting && new BoostingLearner(treeView(settings), state.boosting);
    this.#recent = state.recent ? layer?.open(state.recent, settings) : undefined;
    this.#intervals = intervals(settings.coverage);
    this.#open = stream === 'trips' ? new OpenLearner(settings, state.open) : null;
    this.predictor = this.#withTrees('serving');
    this.challenger = this.#withTrees('onTrial');
  }

  get hasTrees(): boolean {
    return this.#boosting !== null;
  }

  /** Set while a refit is due and not ready. Await it before the next `showTrees` or `beginTrial`. */
  get blocked(): Promise<void> | null {
    return this.#boosting?.refits.blocked ?? null;
  }

  /** How many examples the trees can be shown before it may be blocked. */
  get capacity(): number {
    return this.#boosting?.refits.capacity ?? Number.POSITIVE_INFINITY;
  }

  /** Keeps at most `capacity` rows for the next refit. It changes no answer. */
  showTrees(buffer: FeatureBuffer, rows: Rows): void {
    this.#boosting?.learn(buffer, splitOffOpen(buffer, rows)[0]);
  }

  /** The rows hold their outcome, and what the serving version answered at their start. */
  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    const [others] = splitOffOpen(buffer, rows);
    this.#online.regressor.learnRows(buffer, others);
    this.#state.runIn ??= { firstMinute: null };
    const typical = streamPartsOf(this.#settings).typical(this.#state.runIn, buffer, others);
    this.#recent?.learn(buffer, typical);
    this.#intervals.learn(this.#state.intervals, buffer, typical);
    this.#boosting?.followBlend();
    this.#open?.learnRows(buffer, rows);
  }

  /** False if there are no new trees to try. */
  beginTrial(): boolean {
    if (!this.#boosting?.beginTrial()) return false;
    this.challenger = this.#withTrees('onTrial');
    return true;
  }

  endTrial(hasPassed: boolean): void {
    this.#boosting?.endTrial(hasPassed);
    if (hasPassed) this.predictor = this.challenger;
  }

  /** A quick look, which passes over large tables. `predictor.isFinite` is the whole check. */
  seemsFinite(): boolean {
    const { recent, intervals } = this.#parts;
    return this.#online.isFinite(LONGEST_CHECKED) && allFinite(recent?.head) && Number.isFinite(intervals.unit);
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

  #withTrees(which: 'serving' | 'onTrial'): Predictor {
    return new WholeModel(this.#settings, this.#boosting?.over(this.#online, which) ?? this.#online, this.#parts);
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
    recent: structuredClone(warm?.recent),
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
