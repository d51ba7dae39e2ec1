export interface EventClockState {
  readonly now: number;
  readonly recent: number[];
}

const WITNESSES = 15;

/** The stream's own time. For live events it is the median of the latest fifteen, which no lone clock can move. */
export class EventClock {
  /** NaN before the first event. */
  now: number;
  readonly #recent: number[];
  readonly #sorted = new Float64Array(WITNESSES);

  constructor(state?: EventClockState) {
    this.now = state?.now ?? Number.NaN;
    this.#recent = state?.recent ?? [];
  }

  seeLive(time: number): void {
    const recent = this.#recent;
    if (recent.push(time) > WITNESSES) recent.shift();
    this.#sorted.fill(Infinity).set(recent);
    this.now = this.#sorted.sort()[(recent.length - 1) >> 1];
  }

  /** Replayed events are in order, so each is believed. */
  seeReplayed(time: number): void {
    this.now = time;
  }

  save(): EventClockState {
    return { now: this.now, recent: this.#recent };
  }
}
