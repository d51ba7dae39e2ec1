import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { holdsNumbers, sampleNumbers } from './numbers.ts';
import { median, shareOf } from './sample-statistics.ts';

const WEEKDAY = '(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +)?';
const MONTH = '(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*';
const DATE = String.raw`(\d{1,4}|${MONTH})(?:[-/.,] ?| +)(\d{1,2}|${MONTH})(?:[-/.,] ?| +)(\d{4}|\d{1,2})`;
const CLOCK = String.raw`(\d{1,2})[:.H](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?[ \u202f]*(?:([AP])\.? ?M\.?)?`.replace(
  '\\u202f',
  '\u202f',
);
/** Go, JavaScript and Java follow an offset with the zone's name: `+0000 UTC`, `(CET)`, `[Europe/Oslo]`. */
const ZONE_NAME = String.raw`(?: ?[A-Z]{2,5}| [+-]\d{2,4}| ?\([^)]+\)|\[[^\]]+\])?`;
const ZONE = String.raw` *(Z|UTC|GMT|[A-Z]{1,3}T)? *(?:([+-])(\d\d?):?(\d\d)?${ZONE_NAME})?(?:\[UTC\])?`;

/** Any date with or without a time, in capitals. JavaScript and DuckDB both read this pattern. */
export const TIME_PATTERN = `^${WEEKDAY}${DATE}(?:[T,_: -]+${CLOCK}${ZONE})?$`;
export const TIME_PARTS = ['a', 'b', 'c', 'hour', 'minute', 'second', 'half', 'zone', 'sign', 'hours', 'minutes'];
export const PACKED_PATTERN = String.raw`^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[T _]?([0-2]\d):?([0-5]\d):?([0-5]\d)?(Z)?)?$`;

const TIME = new RegExp(TIME_PATTERN, 'i');
const PACKED = new RegExp(PACKED_PATTERN);
const CLOCK_ALONE = new RegExp(`^${CLOCK}${ZONE}$`, 'i');

/** Numbers that can be times, told apart by their size. */
const COUNTS = [
  { name: 'spreadsheet days', from: 20_000, to: 80_000, unitMs: 86_400_000 },
  { name: 'epoch seconds', from: 3e8, to: 4e9, unitMs: 1000 },
  { name: 'epoch milliseconds', from: 3e11, to: 4e12, unitMs: 1 },
  { name: 'epoch microseconds', from: 3e14, to: 4e15, unitMs: 1e-3 },
  { name: 'epoch nanoseconds', from: 3e17, to: 4e18, unitMs: 1e-6 },
] as const;

/** `written` is like 2018-04-28 09:30, `packed` like 20180428093000, and `clock` a time of day with no date. */
export type TimeForm =
  | { readonly kind: 'written' | 'packed'; readonly hasClock: boolean }
  | { readonly kind: 'clock' }
  | ({ readonly kind: 'count'; readonly hasClock: boolean } & (typeof COUNTS)[number]);

/** The unit of a number that counts from 1970, if it is of such a size. */
export const epochFormOf = (count: number) =>
  COUNTS.find(({ from, to, unitMs }) => count >= from && count < to && unitMs <= 1000);

export const isClockAlone = (text: string): boolean => CLOCK_ALONE.test(text) && text.includes(':');

/** How a column's values would be times, or null if they cannot be. */
export function timeFormOf(table: RawTable, column: RawColumn): TimeForm | null {
  const sample = column.sample.slice(0, 200);
  const mostly = (pattern: RegExp): boolean => shareOf(sample, (value) => pattern.test(value)) >= 0.5;
  if (column.typed !== null && column.typed.type !== 'number' && sample.length === 0) {
    return { kind: 'written', hasClock: true };
  }
  // 14.03.21 is a date, but a column that also holds 18.00.00 or 09.45.10 is times of day.
  if (mostly(CLOCK_ALONE) && sample.some((value) => /^\d\d?\.(00|3[2-9]|[45]\d)\./.test(value)))
    return { kind: 'clock' };
  if (mostly(TIME)) return { kind: 'written', hasClock: column.sample.some(isPastMidnight) };
  if (mostly(PACKED)) return { kind: 'packed', hasClock: sample.some((value) => value.length > 8) };
  if (!holdsNumbers(column)) return mostly(CLOCK_ALONE) ? { kind: 'clock' } : null;
  const numbers = sampleNumbers(table, column);
  const typical = median(numbers);
  const count = COUNTS.find(({ from, to }) => typical >= from && typical < to);
  if (count === undefined) return null;
  return { kind: 'count', hasClock: count.unitMs <= 1000 || !numbers.every(Number.isInteger), ...count };
}

function isPastMidnight(value: string): boolean {
  const [hour = '0', minute = '0', second = '0', half = ''] = TIME.exec(value)?.slice(4) ?? [];
  return (
    (half.toUpperCase() === 'A' ? Number(hour) % 12 : Number(hour)) + Number(minute) + Number.parseFloat(second) > 0
  );
}
