import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { OpenExamples, type OpenExamplesState } from './open-examples.ts';
import { NO_ROW, type OpenRows } from './open-rows.ts';
import { openRows, type SavedRows, saveRows } from './saved-rows.ts';
import { type LabelledSpan, SpanBuilder } from './span.ts';
import type { SetAsideReason, TrainerSink } from './trainer-sink.ts';

/** Predicted examples that will never be learned, by reason. */
export type Unlearned = Partial<Record<SetAsideReason, number>>;

export type IntakeState = OpenExamplesState & SavedRows;

/** The trainer's first half: pairs events, sets aside what cannot be learned, and makes spans. No model has a say. */
export class Intake {
  readonly unlearned: Unlearned;
  readonly #settings: PipelineSettings;
  readonly #sink: TrainerSink;
  readonly #open: OpenExamples;
  readonly #span: SpanBuilder;

  constructor(settings: PipelineSettings, sink: TrainerSink, state?: IntakeState, unlearned: Unlearned = {}) {
    this.#settings = settings;
    this.#sink = sink;
    this.#span = new SpanBuilder(sink.predicted !== undefined || sink.scored !== undefined);
    this.unlearned = unlearned;
    this.#open = new OpenExamples(
      openRows(settings, state),
      settings.expirySeconds,
      {
        setAside: (reason, item) => (reason === 'expired' ? this.#giveUp(reason, item) : sink.setAside?.(reason, item)),
        oddity: (kind) => sink.oddity?.(kind),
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

  /** The steps in the span so far. */
  get steps(): number {
    return this.#span.length;
  }

  /** Adds items to the span until it holds `mostEnds`, and gives the index to go on from. `rows` must have room. */
  take(items: readonly (Example | Outcome)[], from: number, to: number, mostEnds = Number.POSITIVE_INFINITY): number {
    let next = from;
    while (next < to && this.#span.ends < mostEnds) {
      const item = items[next++];
      if (item.type === 'Example') this.#start(item);
      else this.#end(item);
    }
    return next;
  }

  /** Free its `removed` rows when it is done. */
  cut(): LabelledSpan {
    return this.#span.cut(this.rows.takeRemoved());
  }

  /** Gives back the memory of a burst. No span may be under way, as rows get other numbers. */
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

  save(): IntakeState {
    return { ...this.#open.save(), ...saveRows(this.rows) };
  }

  #start(example: Example): void {
    const row = this.#open.open(example);
    if (row === NO_ROW) return;
    this.#span.add(row, example, example.time, this.now);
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
    this.rows.sheet.actual[row] = actual;
    this.#span.add(~row, example, outcome.time, this.now);
  }

  #giveUp(reason: SetAsideReason, item: Example | Outcome): void {
    this.unlearned[reason] = (this.unlearned[reason] ?? 0) + 1;
    this.#sink.setAside?.(reason, item);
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
