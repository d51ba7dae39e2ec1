import type { HistoryRow } from '../../lib/input/history.ts';
import type { EndEvent, PipelineEvent } from '../../schemas/events.ts';

/** Keeps the time of a wild duration's end within what a timestamp can hold. */
const LONGEST_MS = 100 * 365 * 86_400_000;

/** Makes a start and an end of each row, ordered by time, then ends before starts, then sequence. */
export class EventOrder {
  /** A binary heap of the ends still to come, with their times beside them to spare a pointer chase per comparison. */
  readonly #ends: EndEvent[] = [];
  readonly #times: number[] = [];

  /** Takes rows in order of start, and gives every event up to the last start. */
  add(rows: readonly HistoryRow[]): PipelineEvent[] {
    const events: PipelineEvent[] = [];
    const times = this.#times;
    for (const row of rows) {
      while (times.length > 0 && times[0] <= row.start.time) events.push(this.#pop());
      events.push(row.start);
      if (!Number.isNaN(row.actual)) this.#push(endOf(row));
    }
    return events;
  }

  /** The ends that come after the last start. */
  drain(): EndEvent[] {
    return Array.from({ length: this.#ends.length }, () => this.#pop());
  }

  #push(end: EndEvent): void {
    const ends = this.#ends;
    const times = this.#times;
    const time = end.time;
    let at = ends.length;
    // Sequences only grow, so on a tie the newcomer stays below.
    for (let parent = (at - 1) >> 1; at > 0 && times[parent] > time; parent = (at - 1) >> 1) {
      ends[at] = ends[parent];
      times[at] = times[parent];
      at = parent;
    }
    ends[at] = end;
    times[at] = time;
  }

  #pop(): EndEvent {
    const ends = this.#ends;
    const times = this.#times;
    const first = ends[0];
    const last = ends.length - 1;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && this.#precedes(child + 1, child)) child++;
      if (this.#precedes(last, child)) break;
      ends[at] = ends[child];
      times[at] = times[child];
      at = child;
    }
    ends[at] = ends[last];
    times[at] = times[last];
    ends.pop();
    times.pop();
    return first;
  }

  #precedes(a: number, b: number): boolean {
    const times = this.#times;
    if (times[a] !== times[b]) return times[a] < times[b];
    return (this.#ends[a].sequence ?? 0) < (this.#ends[b].sequence ?? 0);
  }
}

/** An end always comes after its own start, even where the file's duration is zero or negative. */
function endOf({ start, actual }: HistoryRow): EndEvent {
  const { id, sequence } = start;
  if (start.type === 'Reading') return { type: 'ReadingOutcome', id, time: start.time + 1, sequence, value: actual };
  const time = start.time + Math.min(LONGEST_MS, Math.max(1, Math.round(actual * 1000)));
  return { type: 'TripEnded', id, time, sequence, durationSeconds: actual, destination: null };
}
