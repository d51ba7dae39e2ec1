import type { HistoryRow } from '../../lib/input/history.ts';
import type { EndEvent, PipelineEvent } from '../../schemas/events.ts';
import { PendingEnds } from './pending-ends.ts';

/** Keeps the time of a wild duration's end within what a timestamp can hold. */
const LONGEST_MS = 100 * 365 * 86_400_000;

/** Makes a start and an end of each row, ordered by time, then ends before starts, then sequence. */
export class EventOrder {
  readonly #ends = new PendingEnds();

  /** Takes rows in order of start, and gives every event up to the last start. */
  add(rows: readonly HistoryRow[]): PipelineEvent[] {
    const events: PipelineEvent[] = [];
    const ends = this.#ends;
    for (const row of rows) {
      while (ends.hasDueBy(row.start.time)) events.push(ends.pop());
      events.push(row.start);
      if (!Number.isNaN(row.actual)) ends.push(endOf(row));
    }
    return events;
  }

  /** The ends that come after the last start. */
  drain(): EndEvent[] {
    return Array.from({ length: this.#ends.size }, () => this.#ends.pop());
  }
}

/** An end always comes after its own start, even where the file's duration is zero or negative. */
function endOf({ start, actual, destination, outcomeDelayMs = 0 }: HistoryRow): EndEvent {
  const { id, sequence } = start;
  switch (start.type) {
    case 'TripStarted': {
      const time = start.time + Math.min(LONGEST_MS, Math.max(1, Math.round(actual * 1000)));
      return { type: 'TripEnded', id, time, sequence, durationSeconds: actual, destination: destination ?? null };
    }
    case 'Reading':
      return { type: 'ReadingOutcome', id, time: start.time + Math.max(1, outcomeDelayMs), sequence, value: actual };
  }
}
