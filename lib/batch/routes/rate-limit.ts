import { setTimeout as sleep } from 'node:timers/promises';

export interface Clock {
  nowMs(): number;
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export const WALL_CLOCK: Clock = {
  nowMs: () => performance.now(),
  sleep: (ms, signal) => sleep(ms, undefined, { signal }),
};

const MINUTE_MS = 60_000;

/** Keeps the elements sent in any sixty seconds within a limit. */
export class RateLimit {
  readonly #perMinute: number;
  readonly #clock: Clock;
  readonly #recent: { readonly time: number; readonly elements: number }[] = [];
  #elements = 0;

  constructor(perMinute: number, clock: Clock) {
    this.#perMinute = perMinute;
    this.#clock = clock;
  }

  /** Waits until there is room for so many, which must be within the limit. */
  async take(elements: number, signal?: AbortSignal): Promise<void> {
    this.#elements += elements;
    while (this.#elements > this.#perMinute) {
      const [oldest] = this.#recent.splice(0, 1);
      const waitMs = oldest.time + MINUTE_MS - this.#clock.nowMs();
      if (waitMs > 0) await this.#clock.sleep(waitMs, signal);
      this.#elements -= oldest.elements;
    }
    this.#recent.push({ time: this.#clock.nowMs(), elements });
  }
}
