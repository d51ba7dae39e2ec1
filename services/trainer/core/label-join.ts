import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { isOpenTrip, TRIP } from '../../../lib/core/features/features.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import { BatchBuilder, type MicroBatch, STEP } from './micro-batch.ts';
import { OpenExamples, type OpenExamplesState } from './open-examples.ts';
import { NO_ROW, type OpenRows } from './open-rows.ts';
import { endedFarOff, idsAgree } from './ridden-trip.ts';
import { type StreamRules, streamRulesOf } from './stream-rules.ts';
import type { SetAsideReason, TrainerListener } from './trainer-listener.ts';

/** Predicted examples that will never be learned, by reason. */
export type Unlearned = Partial<Record<SetAsideReason, number>>;

export interface JoinedBatch {
  readonly batch: MicroBatch;
  /** The rows to free once the micro-batch is done. */
  readonly removed: readonly number[];
}

export type LabelJoinState = OpenExamplesState;

export interface LabelJoinStart {
  /** Has the stations, routes and zones for the places at which trips end. */
  readonly enricher?: Enricher | undefined;
  readonly state?: LabelJoinState | undefined;
  readonly unlearned?: Unlearned | undefined;
}

/** A start that finds its end waiting, or an end whose start is parked, takes a row as declared and one as ridden. */
export const MOST_ROWS_PER_ITEM = 2;

/** The trainer's first half: pairs events, sets aside what cannot be learned, and makes micro-batches. No model has a say. */
export class LabelJoin {
  readonly unlearned: Unlearned;
  readonly #settings: PipelineSettings;
  readonly #listener: TrainerListener;
  readonly #open: OpenExamples;
  readonly #rules: StreamRules;
  readonly #enricher: Enricher;
  readonly #batch = new BatchBuilder();
  /** In the micro-batch so far. */
  #ends = 0;

  constructor(
    settings: PipelineSettings,
    listener: TrainerListener,
    { enricher = new Enricher(settings), state, unlearned = {} }: LabelJoinStart = {},
  ) {
    this.#settings = settings;
    this.#listener = listener;
    this.#rules = streamRulesOf(settings);
    this.#enricher = enricher;
    this.unlearned = unlearned;
    this.#open = new OpenExamples(
      settings,
      {
        setAside: (reason, item) =>
          reason === 'expired' ? this.#giveUp(reason, item) : listener.setAside?.(reason, item),
        oddity: (kind) => listener.oddity?.(kind),
      },
      state,
    );
  }

  get rows(): OpenRows {
    return this.#open.waiting.rows;
  }

  /** The examples that await their outcomes. */
  get open(): number {
    return this.#open.waiting.size;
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

  /** Takes items until the micro-batch holds `mostEnds`, and gives the index to go on from. Reserve `rows` first. */
  take(items: readonly (Example | Outcome)[], from: number, to: number, mostEnds = Number.POSITIVE_INFINITY): number {
    let next = from;
    while (next < to && this.#ends < mostEnds) {
      const item = items[next++];
      switch (item.type) {
        case 'Example':
          this.#start(item);
          break;
        case 'Outcome':
          this.#end(item);
          break;
        default:
          item satisfies never;
      }
    }
    return next;
  }

  cut(): JoinedBatch {
    this.#ends = 0;
    return { batch: this.#batch.cut(), removed: this.rows.takeRemoved() };
  }

  /** Frees the rows of the open examples. No micro-batch may be under way, or begun. */
  park(): void {
    this.#open.waiting.park();
  }

  settle(): void {
    this.#open.settle();
  }

  /** Gives up on the replayed examples whose file had no outcome. */
  finish(): void {
    this.#open.expireReplayed();
  }

  save(): LabelJoinState {
    return this.#open.save();
  }

  #start(example: Example): void {
    const isFinished = streamKindOf(this.#settings) === 'trips' && example.features[TRIP.afterTheFact] === 1;
    const row = this.#open.open(example, isFinished);
    if (row === NO_ROW) return;
    this.#batch.add(STEP.predict, row, this.now, example.time);
    const early = this.#open.earlyOutcomeOf(example);
    if (early !== undefined) this.#end(early);
  }

  #end(outcome: Outcome): void {
    const row = this.#open.close(outcome);
    if (row === NO_ROW) return;
    const example = this.rows.exampleAt(row);
    const actual = outcome.value ?? (outcome.time - example.time) / 1000;
    const flaw = this.#rules.flawOf(actual, this.#settings);
    if (flaw !== null) {
      this.#giveUp(flaw, outcome);
      return;
    }
    const agrees = idsAgree(example, outcome);
    const ridden = agrees === true ? null : this.#riddenOtherwise(row, example, outcome);
    if (agrees === false || (ridden !== null && !isOpenTrip(this.rows.buffer.featuresOf(row)))) {
      this.#giveUp('other_destination', outcome);
    } else {
      this.rows.buffer.actual[row] = actual;
      this.rows.outcomeTimes[row] = outcome.time;
      this.#batch.add(STEP.learn, row, this.now, outcome.time);
    }
    // It comes last, as it may block the learner.
    if (ridden !== null) this.#teach(ridden, actual, outcome.time);
    this.#ends++;
  }

  #teach(ridden: Example, actual: number, endTime: number): void {
    const row = this.rows.addRemoved(ridden, ridden.features);
    this.rows.buffer.actual[row] = actual;
    this.#batch.add(STEP.teach, row, this.now, endTime);
  }

  /** The trip to where it really ended, if its start had no destination or another one. */
  #riddenOtherwise(row: number, labels: ExampleLabels, outcome: Outcome): Example | null {
    if (outcome.arrival === undefined) return null;
    const declared = { ...labels, features: this.rows.buffer.featuresOf(row) };
    const ridden = this.#enricher.ending(declared, outcome.arrival.place);
    const differs =
      isOpenTrip(declared.features) || idsAgree(labels, outcome) === false || endedFarOff(declared, ridden);
    return differs ? ridden : null;
  }

  #giveUp(reason: SetAsideReason, item: ExampleLabels | Outcome): void {
    this.unlearned[reason] = (this.unlearned[reason] ?? 0) + 1;
    this.#listener.setAside?.(reason, item);
  }
}
