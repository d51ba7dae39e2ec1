import { HOUR_MS } from '../../base/time/time-units.ts';
import { epochFormOf, PACKED_PATTERN, TIME_PATTERN } from './time-forms.ts';
import type { DateOrder } from './time-sql.ts';

const TIME = new RegExp(TIME_PATTERN);
const PACKED = new RegExp(PACKED_PATTERN);
const MONTHS = 'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER'.split(' ');

export interface TimeValue {
  /** Since 1970. */
  readonly ms: number;
  /** True where `ms` is UTC, false where it is the reading of a local clock. */
  readonly absolute: boolean;
  readonly hasClock: boolean;
}

/** `writtenTimeSql` for one value, by the same patterns. Null if it is no time, and `ambiguous` if it needs an order. */
export function timeValueOf(written: string, order: DateOrder | null): TimeValue | 'ambiguous' | null {
  const unitMs = epochFormOf(Number(written))?.unitMs;
  if (unitMs !== undefined) {
    const ms = unitMs < 1 ? Math.floor(Number(written) / Math.round(1 / unitMs)) : Math.round(Number(written) * unitMs);
    return { ms, absolute: true, hasClock: true };
  }
  const text = PACKED.test(written)
    ? written.replace(PACKED, '$1-$2-$3 $4:$5:$6$7').replace(/ ?:+(Z?)$/, '$1')
    : written;
  const match = TIME.exec(text.toUpperCase());
  if (match === null) return null;
  const [, a, b, c, hour, minute = '0', second = '0', half, zone = '', sign, hours = '0', minutes = '0'] = match;
  const date = dateOf([a, b, c], order);
  if (typeof date !== 'number') return date;
  const [whole, fraction = ''] = second.split(/[.,]/);
  if (Number(hour) > 24 || Number(minute) > 59 || Number(whole) > 60) return null;
  const ofDay = half ? (Number(hour) % 12) + (half === 'P' ? 12 : 0) : Number(hour ?? 0);
  const offsetMinutes = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const ofMinute = Number(whole + fraction.padEnd(3, '0').slice(0, 3));
  return {
    ms: date + ofDay * HOUR_MS + (Number(minute) - offsetMinutes) * 60_000 + ofMinute,
    absolute: sign !== undefined || ['Z', 'UTC', 'GMT'].includes(zone),
    hasClock: hour !== undefined,
  };
}

function dateOf(parts: readonly string[], given: DateOrder | null): number | 'ambiguous' | null {
  const named = parts.findIndex((part) => !/^\d/.test(part));
  const order = /^\d{4}$/.test(parts[0]) ? 'ymd' : named === -1 ? given : named === 0 ? 'mdy' : 'dmy';
  if (order === null) return 'ambiguous';
  const [yearText, monthText, dayText] = [...'ymd'].map((part) => parts[order.indexOf(part)]);
  const month = named === -1 ? Number(monthText) - 1 : MONTHS.findIndex((name) => name.startsWith(monthText));
  const century = yearText.length > 2 ? 0 : Number(yearText) < 69 ? 2000 : 1900;
  const date = new Date(0);
  date.setUTCFullYear(century + Number(yearText), month, Number(dayText));
  return date.getUTCMonth() === month ? date.getTime() : null;
}
