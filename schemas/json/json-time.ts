/** The time zone of timestamps that have no offset. */
export interface LocalZone {
  /** Milliseconds to add to an instant to get the local clock's reading. */
  offsetMs(time: number): number;
}

export const UTC: LocalZone = { offsetMs: () => 0 };

const DAY_MS = 86_400_000;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Seconds, milliseconds, microseconds or nanoseconds, told by size: right for any time from 1973 to 5138. */
export function epochMs(value: number): number {
  const size = Math.abs(value);
  return Math.round(size < 1e11 ? value * 1e3 : size < 1e14 ? value : size < 1e17 ? value / 1e3 : value / 1e6);
}

/** NaN unless the text is an ISO 8601 date, or date and time, that exists. */
export function isoMs(text: string, zone: LocalZone): number {
  const match = ISO.exec(text);
  if (match === null) return Number.NaN;
  const [, date, minute = '00:00', second = ':00', fraction = '0', offset] = match;
  const clock = Date.parse(`${date}T${minute}${second}Z`);
  // Date.parse takes 30 February for a day in March.
  if (new Date(clock).getUTCDate() !== Number(date.slice(8))) return Number.NaN;
  const whole = offset === undefined ? instantOf(clock, zone) : clock - offsetMs(offset);
  return whole + Math.round(Number(`0.${fraction}`) * 1000);
}

function offsetMs(offset: string): number {
  if (/^[ZU]/i.test(offset)) return 0;
  const hours = Number(offset.slice(1, 3));
  const minutes = offset.length > 3 ? Number(offset.slice(-2)) : 0;
  return hours > 23 || minutes > 59 ? Number.NaN : (offset[0] === '-' ? -60_000 : 60_000) * (hours * 60 + minutes);
}

/** A clock reading that occurs twice is the first; one that is skipped keeps the offset from before the change. */
function instantOf(clock: number, zone: LocalZone): number {
  const before = zone.offsetMs(clock - DAY_MS);
  const after = zone.offsetMs(clock + DAY_MS);
  const onlyAfter = zone.offsetMs(clock - before) !== before && zone.offsetMs(clock - after) === after;
  return clock - (onlyAfter ? after : before);
}
