import type { Estimate } from '../../../lib/models/model.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { EventClock, type EventClockState } from './event-clock.ts';
import { RecentIds, type RecentIdsState } from './recent-ids.ts';
import type { Oddity, SetAsideReason } from './trainer-sink.ts';

interface Waiting {
  /** The event time from which its expiry is counted. */
  since: number;
}

/** An example that was predicted and awaits its outcome. */
export interface OpenExample extends Waiting {
  readonly example: Example;
  readonly estimate: Estimate;
  readonly version: number;
  readonly baselines: readonly number[];
}

interface EarlyOutcome extends Waiting {
  readonly outcome: Outcome;
}

export interface OpenExamplesState {
  readonly open: OpenExample[];
  readonly early: EarlyOutcome[];
  readonly over: RecentIdsState;
  readonly clock: EventClockState;
  readonly lastSequence: number;
  readonly sweptAt: number;
  readonly liveSweptAt?: number;
}

export interface DisorderSink {
  setAside(reason: SetAsideReason, item: Example | Outcome): void;
  oddity(kind: Oddity): void;
}

const LATE_MS = 60_000;
const SWEEPS_PER_EXPIRY = 32;
/** Bounds memory where event time stands still. Past it, the oldest tenth expires early. */
const MOST_WAITING = 2_000_000;

/** Pairs each outcome with its example, and holds the rules for repeated, early, late and lost events. */
export class OpenExamples {
  readonly #expiryMs: number;
  readonly #sink: DisorderSink;
  /** By sequence if replayed, else by id. */
  readonly #open: Map<number | string, OpenExample>;
  readonly #early: Map<number | string, EarlyOutcome>;
  readonly #over: RecentIds;
  readonly #clock: EventClock;
  #lastSequence: number;
  #sweptAt: number;
  #liveSweptAt: number;

  constructor(expirySeconds: number, sink: DisorderSink, state?: OpenExamplesState) {
    this.#expiryMs = expirySeconds * 1000;
    this.#sink = sink;
    this.#open = new Map(state?.open.map((open) => [open.example.sequence ?? open.example.id, open]));
    this.#early = new Map(state?.early.map((early) => [early.outcome.id, early]));
    this.#over = new RecentIds(state?.over);
    this.#clock = new EventClock(state?.clock);
    this.#lastSequence = state?.lastSequence ?? -1;
    this.#sweptAt = state?.sweptAt ?? Number.NaN;
    this.#liveSweptAt = state?.liveSweptAt ?? Number.NaN;
  }

  get size(): number {
    return this.#open.size;
  }

  /** Event time; 0 before the first event. */
  get now(): number {
    return this.#clock.now || 0;
  }

  /** Whether the example is new. A repeat is set aside. */
  admits(example: Example): boolean {
    const { id, sequence } = example;
    if (sequence === null ? this.#open.has(id) || this.#over.has(id) : sequence <= this.#lastSequence) {
      this.#sink.setAside('repeated_start', example);
      return false;
    }
    this.#lastSequence = sequence ?? this.#lastSequence;
    this.#tick(example);
    return true;
  }

  /** Keeps an example until its outcome comes. If that came first, gives it back instead. */
  open(example: Example, estimate: Estimate, version: number, baselines: readonly number[]): Outcome | undefined {
    const since = Math.max(example.time, this.#clock.now);
    this.#open.set(example.sequence ?? example.id, { since, example, estimate, version, baselines });
    if (this.#open.size > MOST_WAITING) this.#expireOpen(oldestTenth());
    if (example.sequence !== null) return undefined;
    const early = this.#early.get(example.id);
    this.#early.delete(example.id);
    return early?.outcome;
  }

  /** Takes out the example that an outcome belongs to. Without one, the outcome waits or is set aside. */
  close(outcome: Outcome): OpenExample | undefined {
    const key = outcome.sequence ?? outcome.id;
    const open = this.#open.get(key);
    if (open !== undefined) {
      this.#open.delete(key);
      if (outcome.sequence === null) this.#over.add(outcome.id, this.now);
      this.#tick(outcome);
    } else if (outcome.sequence !== null) {
      // A replayed trip that outlasted the window was already set aside, when it expired.
      if ((outcome.value ?? 0) * 1000 > this.#expiryMs) this.#sink.oddity('late');
      else this.#sink.setAside('end_without_start', outcome);
    } else if (this.#early.has(key) || this.#over.has(outcome.id)) {
      this.#sink.setAside('repeated_end', outcome);
    } else {
      this.#tick(outcome);
      this.#sink.oddity('end_arrived_first');
      this.#early.set(key, { since: Math.max(outcome.time, this.#clock.now), outcome });
      if (this.#early.size > MOST_WAITING) this.#expireEarly(oldestTenth());
    }
    return open;
  }

  /** Gives up on the replayed examples whose file had no outcome. */
  expireReplayed(): void {
    this.#expireOpen(({ example }) => example.sequence !== null);
  }

  save(): OpenExamplesState {
    return {
      open: [...this.#open.values()],
      early: [...this.#early.values()],
      over: this.#over.save(),
      clock: this.#clock.save(),
      lastSequence: this.#lastSequence,
      sweptAt: this.#sweptAt,
      liveSweptAt: this.#liveSweptAt,
    };
  }

  #tick({ time, sequence }: Example | Outcome): void {
    const clock = this.#clock;
    if (sequence === null) {
      clock.seeLive(time);
      if (time < clock.now - LATE_MS) this.#sink.oddity('late');
      else if (time > clock.now + this.#expiryMs) this.#sink.oddity('clock_ahead');
    } else {
      clock.seeReplayed(time);
    }
    const sweptAt = sequence === null ? this.#liveSweptAt : this.#sweptAt;
    if (!(Math.abs(clock.now - sweptAt) < this.#expiryMs / SWEEPS_PER_EXPIRY))
      this.#sweep(clock.now, sequence === null);
  }

  /** Each kind expires by its own time: a replay may be years behind the live events beside it. */
  #sweep(now: number, live: boolean): void {
    if (live) this.#liveSweptAt = now;
    else this.#sweptAt = now;
    const overdue = (waiting: Waiting): boolean => {
      // One stamped years ahead would otherwise wait for years.
      waiting.since = Math.min(waiting.since, now);
      return now - waiting.since > this.#expiryMs;
    };
    this.#expireOpen((open) => (open.example.sequence === null) === live && overdue(open));
    if (!live) return;
    this.#expireEarly(overdue);
    this.#over.forget(now, this.#expiryMs);
  }

  #expireOpen(overdue: (open: OpenExample) => boolean): void {
    for (const [key, open] of this.#open) {
      if (!overdue(open)) continue;
      this.#open.delete(key);
      this.#sink.setAside('expired', open.example);
    }
  }

  #expireEarly(overdue: (early: EarlyOutcome) => boolean): void {
    for (const [key, early] of this.#early) {
      if (!overdue(early)) continue;
      this.#early.delete(key);
      this.#sink.setAside('end_without_start', early.outcome);
    }
  }
}

function oldestTenth(): () => boolean {
  let left = MOST_WAITING / 10;
  return () => left-- > 0;
}
