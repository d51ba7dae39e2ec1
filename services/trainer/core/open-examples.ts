import type { Example, ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import { EventClock, type EventClockState } from './event-clock.ts';
import { LiveExpiry, type LiveExpiryState } from './live-expiry.ts';
import { NO_ROW, type OpenRows } from './open-rows.ts';
import { dated, RecentIds, type RecentIdsState, type UndatedIds } from './recent-ids.ts';
import type { Oddity, SetAsideReason } from './trainer-listener.ts';

interface EarlyOutcome {
  /** The moment of `LiveExpiry` at which it began to wait. */
  since: number;
  readonly outcome: Outcome;
}

export interface OpenExamplesState {
  readonly early: EarlyOutcome[];
  readonly over: RecentIdsState | UndatedIds;
  readonly clock: EventClockState;
  readonly lastSequence: number;
  readonly sweptAt: number;
  /** From format 3 on. */
  readonly live?: LiveExpiryState;
}

export interface DisorderListener {
  setAside(reason: SetAsideReason, item: ExampleLabels | Outcome): void;
  oddity(kind: Oddity): void;
}

const LATE_MS = 60_000;
const SWEEPS_PER_EXPIRY = 32;
/** Bounds memory where event time stands still. Past it, the oldest tenth expires early. */
const MOST_WAITING = 2_000_000;

/** Pairs each outcome with its example, and holds the rules for repeated, early, late and lost events. */
export class OpenExamples {
  rows: OpenRows;
  readonly #expiryMs: number;
  readonly #listener: DisorderListener;
  readonly #early: Map<string, EarlyOutcome>;
  readonly #over: RecentIds;
  readonly #clock: EventClock;
  readonly #live: LiveExpiry;
  #lastSequence: number;
  #sweptAt: number;

  constructor(rows: OpenRows, expirySeconds: number, listener: DisorderListener, state?: OpenExamplesState) {
    this.#expiryMs = expirySeconds * 1000;
    this.#listener = listener;
    this.rows = rows;
    this.#early = new Map(state?.early.map((early) => [early.outcome.id, early]));
    const over = state && ('young' in state.over ? dated(state.over, state.clock.now) : state.over);
    this.#over = new RecentIds(this.#expiryMs, over);
    this.#clock = new EventClock(state?.clock);
    this.#lastSequence = state?.lastSequence ?? -1;
    this.#sweptAt = state?.sweptAt ?? Number.NaN;
    this.#live = new LiveExpiry(this.#expiryMs, state?.live);
    if (state?.live) return;
    // Formats 1 and 2 hold an event time where a live event now has a moment.
    for (const row of rows.where((row) => rows.isLive(row))) rows.since[row] = 0;
    for (const early of this.#early.values()) early.since = 0;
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
      if (!isFinished || this.rows.find(example.id) === NO_ROW) this.#listener.setAside('repeated_start', example);
      return NO_ROW;
    }
    this.#lastSequence = sequence ?? this.#lastSequence;
    this.#tick(example);
    const row = this.rows.add(example);
    this.rows.since[row] = sequence === null ? this.#live.moment : example.time;
    if (this.rows.size > MOST_WAITING) this.#expireOpen(this.rows.where(() => true).slice(0, MOST_WAITING / 10));
    return row;
  }

  /** Takes out the outcome that came before this example, if one did. */
  earlyOutcomeOf({ id, sequence, time }: Example): Outcome | undefined {
    if (sequence !== null) return undefined;
    const early = this.#early.get(id)?.outcome;
    this.#early.delete(id);
    if (early === undefined || time - early.time <= this.#expiryMs) return early;
    this.#listener.setAside('end_without_start', early);
    return undefined;
  }

  /** Takes out the open example that an outcome belongs to. */
  close(row: number, outcome: Outcome): ExampleLabels {
    const example = this.rows.remove(row);
    if (outcome.sequence === null) this.#over.add('ended', example.id, example.time);
    this.#tick(outcome);
    return example;
  }

  /** An outcome with no open example waits for it, or is set aside. */
  unmatched(outcome: Outcome): void {
    if (outcome.sequence !== null) {
      // A replayed trip that outlasted the window was already set aside, when it expired.
      if ((outcome.value ?? 0) * 1000 > this.#expiryMs) this.#listener.oddity('late');
      else this.#listener.setAside('end_without_start', outcome);
    } else if (this.#early.has(outcome.id) || this.#over.has('ended', outcome.id, outcome.time)) {
      this.#listener.setAside('repeated_end', outcome);
    } else {
      this.#tick(outcome);
      this.#listener.oddity('end_arrived_first');
      this.#early.set(outcome.id, { since: this.#live.moment, outcome });
      if (this.#early.size > MOST_WAITING) this.#expireEarly(oldestTenth());
    }
  }

  /** Gives up on the live events that are overdue. See `Trainer.settle`. */
  settle(): void {
    const { rows } = this;
    const isOverdue = this.#live.settle();
    this.#expireOpen(rows.where((row) => rows.isLive(row) && isOverdue(rows.timeAt(row), rows.since[row])));
    this.#expireEarly(({ outcome, since }) => isOverdue(outcome.time, since));
  }

  /** Gives up on the replayed examples whose file had no outcome. */
  expireReplayed(): void {
    this.#expireOpen(this.rows.where((row) => !this.rows.isLive(row)));
  }

  save(): OpenExamplesState {
    return {
      early: [...this.#early.values()],
      over: this.#over.save(),
      clock: this.#clock.save(),
      lastSequence: this.#lastSequence,
      sweptAt: this.#sweptAt,
      live: this.#live.save(),
    };
  }

  /** False for a repeat. An id is free again after a window, even if its last trip has yet to be expired. */
  #claimId({ id, time }: Example): boolean {
    if (this.#over.has('ended', id, time) || this.#over.has('expired', id, time)) return false;
    const row = this.rows.find(id);
    if (row === NO_ROW) return true;
    if (time - this.rows.timeAt(row) <= this.#expiryMs) return false;
    this.#expireOpen([row]);
    return true;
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
    const { rows } = this;
    const overdue = rows.where((row) => {
      if (rows.isLive(row)) return false;
      rows.since[row] = Math.min(rows.since[row], now);
      return now - rows.since[row] > this.#expiryMs;
    });
    this.#expireOpen(overdue);
  }

  #expireOpen(rows: readonly number[]): void {
    for (const row of rows) {
      const example = this.rows.remove(row);
      if (example.sequence === null) this.#over.add('expired', example.id, example.time);
      this.#listener.setAside('expired', example);
    }
  }

  #expireEarly(overdue: (early: EarlyOutcome) => boolean): void {
    for (const [key, early] of this.#early) {
      if (!overdue(early)) continue;
      this.#early.delete(key);
      this.#listener.setAside('end_without_start', early.outcome);
    }
  }
}

function oldestTenth(): () => boolean {
  let left = MOST_WAITING / 10;
  return () => left-- > 0;
}
