import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import { EventClock, type EventClockState } from './event-clock.ts';
import { LiveExpiry, type LiveExpiryState } from './live-expiry.ts';
import { NO_ROW } from './open-rows.ts';
import { type OlderIds, RecentIds, type RecentIdsState } from './recent-ids.ts';
import type { SavedRows } from './saved-rows.ts';
import type { Oddity, SetAsideReason } from './trainer-listener.ts';
import type { Blocks } from './waiting/blocks.ts';
import { EarlyOutcomes } from './waiting/early-outcomes.ts';
import { EVERY } from './waiting/page.ts';
import { WaitingExamples } from './waiting/waiting-examples.ts';
import type { SavedLog, WaitingLog } from './waiting/waiting-log.ts';

export type OpenExamplesState = SavedRows & {
  /** Never stored: the saved examples, where the caller has restored them already. */
  readonly restored?: WaitingLog;
  /** From format 4 on. */
  readonly blocks?: Blocks;
  readonly earlyPages?: SavedLog;
  /** Up to format 3. */
  readonly early?: readonly { readonly since: number; readonly outcome: Outcome }[];
  readonly over: RecentIdsState | OlderIds;
  readonly clock: EventClockState;
  readonly lastSequence: number;
  readonly sweptAt: number;
  /** From format 3 on. */
  readonly live?: LiveExpiryState;
};

export interface DisorderListener {
  setAside(reason: SetAsideReason, item: ExampleLabels | Outcome): void;
  oddity(kind: Oddity): void;
}

const LATE_MS = 60_000;
const SWEEPS_PER_EXPIRY = 32;
/** Bounds memory where event time stands still. Past it, the oldest expire early. */
const MOST_WAITING = 5_000_000;
/** Bounds the pause, and the rejects in one commit, when millions fall due together. */
const EXPIRED_AT_ONCE = 5000;

/** Pairs each outcome with its example, and holds the rules for repeated, early, late and lost events. */
export class OpenExamples {
  readonly waiting: WaitingExamples;
  readonly #expiryMs: number;
  readonly #listener: DisorderListener;
  readonly #early: EarlyOutcomes;
  readonly #over: RecentIds;
  readonly #clock: EventClock;
  readonly #live: LiveExpiry;
  #lastSequence: number;
  #sweptAt: number;

  constructor(settings: PipelineSettings, listener: DisorderListener, state?: OpenExamplesState) {
    this.#expiryMs = settings.expirySeconds * 1000;
    this.#listener = listener;
    this.waiting = new WaitingExamples(settings, state?.restored ?? state, state?.blocks);
    this.#early = new EarlyOutcomes(state?.earlyPages, state?.blocks);
    // Formats 1 and 2 hold an event time where a live event now has a moment.
    for (const { outcome, since } of state?.early ?? []) this.#early.add(outcome, state?.live ? since : 0);
    this.#over =
      state && !('full' in state.over)
        ? RecentIds.upgraded(this.#expiryMs, state.over, state.clock.now)
        : new RecentIds(this.#expiryMs, state?.over as RecentIdsState | undefined, state?.blocks);
    this.#clock = new EventClock(state?.clock);
    this.#lastSequence = state?.lastSequence ?? -1;
    this.#sweptAt = state?.sweptAt ?? Number.NaN;
    this.#live = new LiveExpiry(this.#expiryMs, state?.live);
  }

  /** Event time; 0 before the first event. */
  get now(): number {
    return this.#clock.now || 0;
  }

  get wantsSettle(): boolean {
    return this.#live.wantsSettle;
  }

  /**
   * Gives the example a row until its outcome comes. A repeat is set aside, and gets NO_ROW. So does, without being
   * set aside, a finished trip whose start is open: its record is then that start's end.
   */
  open(example: Example, isFinished = false): number {
    const { sequence } = example;
    if (sequence === null ? !this.#claimId(example) : sequence <= this.#lastSequence) {
      if (!isFinished || this.waiting.timeOf(example.id) === undefined)
        this.#listener.setAside('repeated_start', example);
      return NO_ROW;
    }
    this.#lastSequence = sequence ?? this.#lastSequence;
    this.#tick(example);
    const row = this.waiting.add(example, sequence === null ? this.#live.moment : example.time);
    if (this.waiting.size > MOST_WAITING) this.#expire(this.waiting.dropWhere('any', EVERY, EXPIRED_AT_ONCE));
    return row;
  }

  /** Takes out the outcome that came before this example, if one did. */
  earlyOutcomeOf({ id, sequence, time }: Example): Outcome | undefined {
    if (sequence !== null) return undefined;
    const early = this.#early.take(id);
    if (early === undefined || time - early.time <= this.#expiryMs) return early;
    this.#listener.setAside('end_without_start', early);
    return undefined;
  }

  /** Takes out the example that an outcome belongs to, and gives its row. With NO_ROW, the outcome waits or is set aside. */
  close(outcome: Outcome): number {
    const row = this.waiting.take(outcome.sequence ?? outcome.id);
    if (row === NO_ROW) {
      this.#unmatched(outcome);
      return NO_ROW;
    }
    if (outcome.sequence === null) this.#over.add('ended', outcome.id, this.waiting.rows.timeAt(row));
    this.#tick(outcome);
    return row;
  }

  /** Gives up on the live events that are overdue, or on some and wants another settle. See `Trainer.settle`. */
  settle(): void {
    const overdue = this.#live.overdue();
    const examples = this.waiting.dropWhere('live', overdue, EXPIRED_AT_ONCE);
    const outcomes = this.#early.takeWhere(overdue, EXPIRED_AT_ONCE - examples.length);
    this.#expire(examples);
    this.#expireEarly(outcomes);
    if (examples.length + outcomes.length < EXPIRED_AT_ONCE) this.#live.beginRound();
  }

  /** Gives up on the replayed examples whose file had no outcome. */
  expireReplayed(): void {
    this.#expire(this.waiting.dropWhere('replayed', EVERY));
  }

  /** No micro-batch may be under way, or begun. */
  save(): OpenExamplesState {
    const blocks: Blocks = [];
    return {
      ...this.waiting.save(blocks),
      blocks,
      earlyPages: this.#early.save(blocks),
      over: this.#over.save(blocks),
      clock: this.#clock.save(),
      lastSequence: this.#lastSequence,
      sweptAt: this.#sweptAt,
      live: this.#live.save(),
    };
  }

  /** False for a repeat. An id is free again after a window, even if its last trip has yet to be expired. */
  #claimId({ id, time }: Example): boolean {
    if (this.#over.has('ended', id, time) || this.#over.has('expired', id, time)) return false;
    const began = this.waiting.timeOf(id);
    if (began === undefined) return true;
    if (time - began <= this.#expiryMs) return false;
    this.#expire([this.waiting.drop(id)]);
    return true;
  }

  #unmatched(outcome: Outcome): void {
    if (outcome.sequence !== null) {
      // A replayed trip that outlasted the window was already set aside, when it expired.
      if ((outcome.value ?? 0) * 1000 > this.#expiryMs) this.#listener.oddity('late');
      else this.#listener.setAside('end_without_start', outcome);
    } else if (this.#early.has(outcome.id) || this.#over.has('ended', outcome.id, outcome.time)) {
      this.#listener.setAside('repeated_end', outcome);
    } else {
      this.#tick(outcome);
      this.#listener.oddity('end_arrived_first');
      this.#early.add(outcome, this.#live.moment);
      if (this.#early.size > MOST_WAITING) this.#expireEarly(this.#early.takeWhere(EVERY, EXPIRED_AT_ONCE));
    }
  }

  #tick({ time, sequence }: Example | Outcome): void {
    const clock = this.#clock;
    if (sequence === null) {
      clock.seeLive(time);
      this.#live.hear(clock.now);
      if (time < clock.now - LATE_MS) this.#listener.oddity('late');
      else if (time > clock.now + this.#expiryMs) this.#listener.oddity('clock_ahead');
    } else {
      clock.seeReplayed(time);
      if (!(Math.abs(time - this.#sweptAt) < this.#expiryMs / SWEEPS_PER_EXPIRY)) this.#sweepReplayed(time);
    }
  }

  /** Replayed events are in order, and expire by their own time: it may be years behind the live events beside them. */
  #sweepReplayed(now: number): void {
    this.#sweptAt = now;
    // A row dated years ahead would otherwise wait for years, so none counts as waiting from later than now.
    this.waiting.waitFromAtLatest(now);
    this.#expire(this.waiting.dropWhere('replayed', { test: (_, since) => now - since > this.#expiryMs }));
  }

  #expire(examples: readonly ExampleLabels[]): void {
    for (const example of examples) {
      if (example.sequence === null) this.#over.add('expired', example.id, example.time);
      this.#listener.setAside('expired', example);
    }
  }

  #expireEarly(outcomes: readonly Outcome[]): void {
    for (const outcome of outcomes) this.#listener.setAside('end_without_start', outcome);
  }
}
