import { setImmediate, setTimeout } from 'node:timers/promises';
import type { History } from '../../lib/input/history.ts';
import { isStart, type PipelineEvent } from '../../schemas/events.ts';
import { EventOrder } from './event-order.ts';

export interface Chunk {
  readonly events: readonly PipelineEvent[];
  /** The starts among the events. */
  readonly rows: number;
  /** The watermark: no later chunk holds an earlier event. */
  readonly time: number;
  /** The last chunk holds just the ends that come after the last start, and its watermark is that start. */
  readonly last: boolean;
}

export interface PaceOptions {
  readonly firstSequence: number;
  readonly ids: boolean;
  /** Event seconds per second; Infinity for no waiting. */
  readonly speed: number;
  /** Events up to this time do not wait: an interrupted replay has already published them. */
  readonly resumeTime?: number;
  /** The most events in a chunk. It may change from one chunk to the next. */
  readonly size?: { readonly limit: number };
  readonly signal?: AbortSignal;
}

const TICK_MS = 50;
/** One stray date must not stall a paced replay for years: a silence this long is crossed in GAP_WAIT_MS at most. */
const GAP_MS = 6 * 3_600_000;
const GAP_WAIT_MS = 2000;

/** A history's events in order, in chunks, each when it is due. Throws an AbortError once the signal is aborted. */
export async function* paced(history: Pick<History, 'rows'>, options: PaceOptions): AsyncGenerator<Chunk> {
  const { speed, signal } = options;
  const order = new EventOrder();
  const pacer = new Pacer(options);
  let time = 0;
  for await (const rows of history.rows(options)) {
    if (rows.length === 0) continue;
    const events = order.add(rows);
    time = rows[rows.length - 1].start.time;
    // Lets signals and HTTP requests in, however fast the source is.
    await setImmediate(undefined, { signal });
    if (speed === Infinity && events.length <= (options.size?.limit ?? Infinity))
      yield { events, rows: rows.length, time, last: false };
    else yield* pacer.release(events);
  }
  yield { events: order.drain(), rows: 0, time, last: true };
}

class Pacer {
  readonly #speed: number;
  readonly #resumeTime: number;
  readonly #size: { readonly limit: number };
  readonly #signal: AbortSignal | undefined;
  /** The latest event time released, and when it was due by `performance.now()`. */
  #time = Number.NaN;
  #due = 0;

  constructor({ speed, resumeTime = -Infinity, size = { limit: Infinity }, signal }: PaceOptions) {
    this.#size = size;
    this.#speed = speed;
    this.#resumeTime = resumeTime;
    this.#signal = signal;
  }

  async *release(events: readonly PipelineEvent[]): AsyncGenerator<Chunk> {
    for (let from = 0, to = 0; from < events.length; from = to) {
      let now = performance.now();
      const wait = this.#dueAt(events[from].time, now) - now;
      if (wait > 0) {
        await setTimeout(Math.max(wait, TICK_MS), undefined, { signal: this.#signal });
        now = performance.now();
      }
      do {
        this.#due = this.#dueAt(events[to].time, now);
        this.#time = events[to++].time;
      } while (to < events.length && to - from < this.#size.limit && this.#dueAt(events[to].time, now) <= now);
      const due = events.slice(from, to);
      const rows = due.filter(isStart).length;
      yield { events: due, rows, time: this.#time, last: false };
    }
  }

  #dueAt(time: number, now: number): number {
    if (Number.isNaN(this.#time) || time <= this.#resumeTime) return now;
    const gap = time - this.#time;
    return this.#due + Math.min(gap / this.#speed, gap > GAP_MS ? GAP_WAIT_MS : Infinity);
  }
}
