import { TripcastError } from '../errors/tripcast-error.ts';
import { DAY_MS } from './time-units.ts';

const CACHED_DAYS = 20_000;
const FIRST_CHANGE = Date.UTC(1970, 0, 1);
const LAST_CHANGE = Date.UTC(2060, 0, 1);
// No zone has changed its offset and changed it back within this time.
const PROBE_MS = 21 * DAY_MS;

/** The offset is `before` up to the instant `time`, and `after` from it on. */
export interface OffsetChange {
  readonly time: number;
  readonly before: number;
  readonly after: number;
}

/**
 * The clock reading from which a change holds, for the earlier and the later pass of an hour that autumn repeats.
 * In the earlier pass, a reading in the hour that spring skips is taken as if the clock had not been put forward yet.
 */
export const HOLDS_FROM = {
  earlier: ({ time, before, after }: OffsetChange): number => time + Math.max(before, after),
  later: ({ time, after }: OffsetChange): number => time + after,
};

const knownChanges = new Map<string, OffsetChange[]>();

/** An IANA time zone's offsets. Asking Intl costs microseconds, so it is asked once per day of event time. */
export class TimeZone {
  readonly #name: string;
  readonly #format: Intl.DateTimeFormat | null;
  readonly #days = new Map<number, OffsetChange>();

  constructor(name: string) {
    this.#name = name;
    try {
      this.#format =
        name === 'UTC' ? null : new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
    } catch {
      throw new TripcastError(
        'usage',
        `"${name}" is not a time zone. Give --timezone a name such as America/Montreal.`,
      );
    }
  }

  /** Milliseconds to add to an instant to get the local clock's reading. */
  offsetMs(time: number): number {
    const format = this.#format;
    if (format === null) return 0;
    const day = Math.floor(time / DAY_MS);
    let offsets = this.#days.get(day);
    if (offsets === undefined) {
      if (this.#days.size >= CACHED_DAYS) this.#days.clear();
      offsets = changeWithin(format, day * DAY_MS, DAY_MS);
      this.#days.set(day, offsets);
    }
    return time < offsets.time ? offsets.before : offsets.after;
  }

  /** The instant that a reading of the local clock means. */
  instantOf(clockMs: number, pass: keyof typeof HOLDS_FROM = 'earlier'): number {
    const change = this.changes().findLast((each) => HOLDS_FROM[pass](each) <= clockMs);
    return clockMs - (change?.after ?? this.offsetMs(FIRST_CHANGE));
  }

  /** All from 1970 to 2060, in order. */
  changes(): readonly OffsetChange[] {
    let changes = knownChanges.get(this.#name);
    if (changes !== undefined) return changes;
    changes = [];
    for (let probe = FIRST_CHANGE; this.#format !== null && probe < LAST_CHANGE; probe += PROBE_MS) {
      const change = changeWithin(this.#format, probe, PROBE_MS);
      if (change.before !== change.after) changes.push(change);
    }
    knownChanges.set(this.#name, changes);
    return changes;
  }
}

function changeWithin(format: Intl.DateTimeFormat, start: number, lengthMs: number): OffsetChange {
  let low = start;
  let high = start + lengthMs;
  const before = offsetAt(format, low);
  const after = offsetAt(format, high);
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offsetAt(format, middle) === before) low = middle;
    else high = middle;
  }
  return { time: high, before, after };
}

function offsetAt(format: Intl.DateTimeFormat, time: number): number {
  const match = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(time));
  if (match === null) return 0;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
  return (match[1] === '-' ? -seconds : seconds) * 1000;
}
