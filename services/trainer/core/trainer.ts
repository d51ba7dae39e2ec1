import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { Intake, type IntakeState, type Unlearned } from './intake.ts';
import {
  Modelling,
  type ModellingSink,
  type ModellingState,
  type ModellingSummary,
  type OperatorCommand,
} from './modelling.ts';
import { emitRecords } from './records.ts';
import type { LabelledSpan } from './span.ts';
import type { TrainerSink } from './trainer-sink.ts';
import type { Version } from './versions.ts';

export type { OperatorCommand };

export interface TrainerSummary extends ModellingSummary {
  readonly unlearned: Unlearned;
  readonly open: number;
  readonly time: number;
}

interface TrainerState extends ModellingState {
  readonly counts: ModellingState['counts'] & { readonly unlearned: Unlearned };
  readonly open: IntakeState;
}

const SPAN_EVENTS = 1024;

/** Predicts each example at its start and learns it at its outcome. Its results depend on its input's order alone. */
export class Trainer {
  readonly #intake: Intake;
  readonly #modelling: Modelling;
  #span: LabelledSpan;

  /** Starts cold, warm `from` a model, or from a `state` that `save` gave. */
  constructor(settings: PipelineSettings, sink: TrainerSink, start: { from?: ModelParameters; state?: unknown } = {}) {
    const state = start.state as TrainerState | undefined;
    this.#intake = new Intake(settings, sink, state?.open, state?.counts.unlearned);
    this.#span = this.#intake.cut();
    const listeners: ModellingSink = {
      answered: (from, to) => emitRecords(sink, this.#intake.rows.sheet, this.#span, from, to),
      versioned: (info, predictor) => sink.versioned?.(info, predictor),
      evaluated: (evaluation) => sink.evaluated?.(evaluation),
      noticed: (notice) => sink.noticed?.(notice),
    };
    this.#modelling = new Modelling(settings, listeners, start.from, state);
  }

  /** Set while a refit is due and not ready. Await it before the next call. */
  get blocked(): Promise<void> | null {
    return this.#modelling.learner.blocked;
  }

  get serving(): Version {
    return this.#modelling.serving;
  }

  /** True while a live event may be overdue. */
  get wantsSettle(): boolean {
    return this.#intake.wantsSettle;
  }

  accept(item: Example | Outcome): void {
    this.#takeSpan([item], 0, 1);
  }

  /** As `accept` on each item in turn, but faster. It stops early once blocked, and gives the index to go on from. */
  acceptAll(items: readonly (Example | Outcome)[], from = 0, to = items.length): number {
    let next = from;
    while (next < to && this.blocked === null) next = this.#takeSpan(items, next, Math.min(to, next + SPAN_EVENTS));
    return next;
  }

  command(command: OperatorCommand): void {
    this.#modelling.command(command, this.#intake.now);
  }

  /**
   * Says that every live event published before the last `settle` has been accepted, from every partition. Live events
   * expire only here, so one whose partner is still on its way never does, however far behind the pipeline is.
   */
  settle(): void {
    this.#intake.settle();
  }

  /** No more history will come: gives up on replayed examples with no outcome, and evaluates the last ones. */
  finish(): void {
    this.#intake.finish();
    this.#modelling.finish(this.#intake.now);
  }

  summary(): TrainerSummary {
    return summaryOf(this.#intake, this.#modelling.summary());
  }

  /** Plain data for `encodeState`, valid until the next call. */
  save(): unknown {
    const state = this.#modelling.save();
    const counts = { ...state.counts, unlearned: this.#intake.unlearned };
    return { ...state, counts, open: this.#intake.save() } satisfies TrainerState;
  }

  close(): Promise<void> {
    return this.#modelling.learner.close();
  }

  /** Takes no more ends than the learner has room for, so that no span is ever left half done. */
  #takeSpan(items: readonly (Example | Outcome)[], from: number, to: number): number {
    const intake = this.#intake;
    intake.rows.makeRoom(to - from);
    const next = intake.take(items, from, to, this.#modelling.learner.room);
    this.#span = intake.cut();
    if (!this.#modelling.run(intake.rows.sheet, this.#span).next().done) throw new Error('A blocked trainer was used.');
    intake.rows.free(this.#span.removed);
    intake.shrink();
    return next;
  }
}

export function summaryOf({ unlearned, rows, now }: Intake, modelling: ModellingSummary): TrainerSummary {
  return { ...modelling, unlearned: { ...unlearned }, open: rows.size, time: now };
}
