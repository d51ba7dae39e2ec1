import { TripcastError } from '../errors/tripcast-error.ts';
import { DAY_MS } from './time-units.ts';

const CACHED_DAYS = 20_000;

/** One UTC day's offsets: `before` up to the instant `change`, `after` from it on. */
interface DayOffsets {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** An IANA time zone's offsets. Asking Intl costs microseconds, so it is asked once per day of event time. */
export class TimeZone {
  readonly #format: Intl.DateTimeFormat | null;
  readonly #days = new Map<number, DayOffsets>();

  constructor(name: string) {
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
      offsets = offsetsOfDay(format, day * DAY_MS);
      this.#days.set(day, offsets);
    }
    return time < offsets.change ? offsets.before : offsets.after;
  }
}

function offsetsOfDay(format: Intl.DateTimeFormat, start: number): DayOffsets {
  let low = start;
  let high = start + DAY_MS;
  const before = offsetAt(format, low);
  const after = offsetAt(format, high);
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offsetAt(format, middle) === before) low = middle;
    else high = middle;
  }
  return { before, change: high, after };
}

function offsetAt(format: Intl.DateTimeFormat, time: number): number {
  const match = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(time));
  if (match === null) return 0;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
  return (match[1] === '-' ? -seconds : seconds) * 1000;
}
