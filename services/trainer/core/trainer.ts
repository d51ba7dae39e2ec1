import type { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { LabelJoin, type LabelJoinState, MOST_ROWS_PER_ITEM, type Unlearned } from './label-join.ts';
import type { MicroBatch } from './micro-batch.ts';
import {
  type LoopListener,
  type LoopState,
  type LoopSummary,
  type OperatorCommand,
  PrequentialLoop,
} from './prequential-loop.ts';
import { Records } from './records.ts';
import type { TrainerListener } from './trainer-listener.ts';
import type { Version } from './versions.ts';

export type { OperatorCommand };

export interface TrainerSummary extends LoopSummary {
  readonly unlearned: Unlearned;
  readonly open: number;
  readonly time: number;
}

export interface SavedTrainer extends LoopState {
  readonly counts: LoopState['counts'] & { readonly unlearned: Unlearned };
  readonly open: LabelJoinState;
}

const BATCH_EVENTS = 1024;
/** Parking this many takes a few milliseconds. */
const MOST_OPEN_ROWS = 2048;

/** Predicts each example at its start and learns it at its outcome. Its results depend on its input's order alone. */
export class Trainer {
  readonly #join: LabelJoin;
  readonly #loop: PrequentialLoop;
  #batch: MicroBatch;

  /** Starts cold, warm `from` a model, or from a `state` that `save` gave. See `LabelJoinStart` for the `enricher`. */
  constructor(
    settings: PipelineSettings,
    listener: TrainerListener,
    start: { from?: ModelParameters; state?: unknown; enricher?: Enricher } = {},
  ) {
    const state = start.state as SavedTrainer | undefined;
    this.#join = new LabelJoin(settings, listener, {
      enricher: start.enricher,
      state: state?.open,
      unlearned: state?.counts.unlearned,
    });
    this.#batch = this.#join.cut().batch;
    const records = new Records(settings, listener);
    const ofLoop: LoopListener = {
      answered: (from, to) => records.emit(this.#join.rows, this.#batch, from, to),
      versioned: (info, predictor) => listener.versioned?.(info, predictor),
      evaluated: (evaluation) => listener.evaluated?.(evaluation),
      noticed: (notice) => listener.noticed?.(notice),
    };
    this.#loop = new PrequentialLoop(settings, ofLoop, start.from, state);
  }

  /** Set while a refit is due and not ready. Await it before the next call. */
  get blocked(): Promise<void> | null {
    return this.#loop.learner.blocked;
  }

  /** Whether the first version has been announced. */
  get hasBegun(): boolean {
    return this.#loop.hasBegun;
  }

  get versions(): PrequentialLoop['versions'] {
    return this.#loop.versions;
  }

  get serving(): Version {
    return this.#loop.serving;
  }

  /** True while a live event may be overdue. */
  get wantsSettle(): boolean {
    return this.#join.wantsSettle;
  }

  /** Takes the items in turn. It stops early once blocked, and gives the index to go on from. */
  acceptAll(items: readonly (Example | Outcome)[], from = 0, to = items.length): number {
    let next = from;
    while (next < to && this.blocked === null) next = this.#takeBatch(items, next, Math.min(to, next + BATCH_EVENTS));
    return next;
  }

  /** Makes the first version serve before any event has come. Its time is then 0. */
  begin(): void {
    this.#loop.begin(this.#join.now);
  }

  command(command: OperatorCommand): void {
    this.#loop.command(command, this.#join.now);
  }

  /**
   * Says that every live event published before the last `settle` has been accepted, from every partition. Live events
   * expire only here, so one whose partner is still on its way never does, however far behind the pipeline is.
   */
  settle(): void {
    this.#join.settle();
  }

  /** No more history will come: gives up on replayed examples with no outcome, and evaluates the last ones. */
  finish(): void {
    this.#join.finish();
    this.#loop.finish(this.#join.now);
  }

  summary(): TrainerSummary {
    return summaryOf(this.#join, this.#loop.summary());
  }

  /** Plain data for `encodeState`, valid until the next call. */
  save(): SavedTrainer {
    const state = this.#loop.save();
    const counts = { ...state.counts, unlearned: this.#join.unlearned };
    return { ...state, counts, open: this.#join.save() };
  }

  close(): Promise<void> {
    return this.#loop.learner.close();
  }

  /** Takes no more ends than the learner's capacity, so that no micro-batch is ever left half done. */
  #takeBatch(items: readonly (Example | Outcome)[], from: number, to: number): number {
    const join = this.#join;
    join.rows.reserve(MOST_ROWS_PER_ITEM * (to - from));
    const next = join.take(items, from, to, this.#loop.learner.capacity);
    const { batch, removed } = join.cut();
    this.#batch = batch;
    if (!this.#loop.run(join.rows.buffer, batch).next().done) throw new Error('A blocked trainer was used.');
    join.rows.free(removed);
    if (join.rows.size > MOST_OPEN_ROWS) join.park();
    return next;
  }
}

export function summaryOf({ unlearned, open, now }: LabelJoin, loop: LoopSummary): TrainerSummary {
  return { ...loop, unlearned: { ...unlearned }, open, time: now };
}
