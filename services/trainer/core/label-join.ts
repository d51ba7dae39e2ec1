import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { BatchBuilder, type LabelledBatch } from './micro-batch.ts';
import { OpenExamples, type OpenExamplesState } from './open-examples.ts';
import { NO_ROW, type OpenRows } from './open-rows.ts';
import { openRows, type SavedRows, saveRows } from './saved-rows.ts';
import type { SetAsideReason, TrainerListener } from './trainer-listener.ts';

/** Predicted examples that will never be learned, by reason. */
export type Unlearned = Partial<Record<SetAsideReason, number>>;

export type LabelJoinState = OpenExamplesState & SavedRows;

/** The trainer's first half: pairs events, sets aside what cannot be learned, and makes micro-batches. No model has a say. */
export class LabelJoin {
  readonly unlearned: Unlearned;
  readonly #settings: PipelineSettings;
  readonly #listener: TrainerListener;
  readonly #open: OpenExamples;
  readonly #batch: BatchBuilder;

  constructor(
    settings: PipelineSettings,
    listener: TrainerListener,
    state?: LabelJoinState,
    unlearned: Unlearned = {},
  ) {
    this.#settings = settings;
    this.#listener = listener;
    this.#batch = new BatchBuilder(listener.predicted !== undefined || listener.scored !== undefined);
    this.unlearned = unlearned;
    this.#open = new OpenExamples(
      openRows(settings, state),
      settings.expirySeconds,
      {
        setAside: (reason, item) =>
          reason === 'expired' ? this.#giveUp(reason, item) : listener.setAside?.(reason, item),
        oddity: (kind) => listener.oddity?.(kind),
      },
      state,
    );
  }

  get rows(): OpenRows {
    return this.#open.rows;
  }

  /** Event time; 0 before the first event. */
  get now(): number {
    return this.#open.now;
  }

  get wantsSettle(): boolean {
    return this.#open.wantsSettle;
  }

  /** The steps in the micro-batch so far. */
  get steps(): number {
    return this.#batch.length;
  }

  /** Adds items to the micro-batch until it holds `mostEnds`, and gives the index to go on from. `rows` must have room. */
  take(items: readonly (Example | Outcome)[], from: number, to: number, mostEnds = Number.POSITIVE_INFINITY): number {
    let next = from;
    while (next < to && this.#batch.ends < mostEnds) {
      const item = items[next++];
      if (item.type === 'Example') this.#start(item);
      else this.#end(item);
    }
    return next;
  }

  /** Free its `removed` rows when it is done. */
  cut(): LabelledBatch {
    return this.#batch.cut(this.rows.takeRemoved());
  }

  /** Gives back the memory of a burst. No micro-batch may be under way, as rows get other numbers. */
  shrink(): void {
    if (this.rows.isMostlyEmpty) this.#open.rows = openRows(this.#settings, saveRows(this.rows));
  }

  settle(): void {
    this.#open.settle();
  }

  /** Gives up on the replayed examples whose file had no outcome. */
  finish(): void {
    this.#open.expireReplayed();
  }

  save(): LabelJoinState {
    return { ...this.#open.save(), ...saveRows(this.rows) };
  }

  #start(example: Example): void {
    const row = this.#open.open(example);
    if (row === NO_ROW) return;
    this.#batch.add(row, example, example.time, this.now);
    const early = this.#open.earlyOutcomeOf(example);
    if (early !== undefined) this.#end(early);
  }

  #end(outcome: Outcome): void {
    const row = this.rows.find(outcome.sequence ?? outcome.id);
    if (row === NO_ROW) {
      this.#open.unmatched(outcome);
      return;
    }
    const example = this.#open.close(row, outcome);
    const actual = outcome.value ?? (outcome.time - example.time) / 1000;
    const flaw = this.#settings.target === null ? flawOfTrip(example, outcome, actual, this.#settings) : null;
    if (flaw !== null) {
      this.#giveUp(flaw, outcome);
      return;
    }
    this.rows.buffer.actual[row] = actual;
    this.#batch.add(~row, example, outcome.time, this.now);
  }

  #giveUp(reason: SetAsideReason, item: Example | Outcome): void {
    this.unlearned[reason] = (this.unlearned[reason] ?? 0) + 1;
    this.#listener.setAside?.(reason, item);
  }
}

/** Why a finished trip says nothing about the trip that was predicted, or null. */
function flawOfTrip(
  example: Example,
  outcome: Outcome,
  seconds: number,
  limits: PipelineSettings,
): SetAsideReason | null {
  if (seconds < 0) return 'end_before_start';
  if (!(seconds >= limits.minDurationSeconds && seconds <= limits.maxDurationSeconds)) return 'duration_out_of_range';
  const diverted =
    outcome.destination !== '' && example.destination !== '' && outcome.destination !== example.destination;
  return diverted ? 'other_destination' : null;
}
