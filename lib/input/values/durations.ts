import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { sqlText } from '../tables/sql-text.ts';
import { holdsNumbers, numberSql } from './numbers.ts';
import { shareOf } from './sample-statistics.ts';

export const UNIT_SECONDS = {
  seconds: 1,
  minutes: 60,
  milliseconds: 1e-3,
  hours: 3600,
  days: 86_400,
  microseconds: 1e-6,
  nanoseconds: 1e-9,
} as const;
export type DurationUnit = keyof typeof UNIT_SECONDS;

const AMOUNT = String.raw`(\d+(?:[.,]\d+)?)`;
const part = (unit: string): string => `(?:${AMOUNT} ?(?:${unit})[., ]*)?`;
const WORDS = `${part('d|days?')}T?${part('h|hrs?|hours?')}${part('m|mins?|minutes?')}${part('s|secs?|seconds?')}`;
/** Such as `0 days 00:03:47`, `1h 5min. 2sec.`, `PT5M3S` and `3:47`. JavaScript and DuckDB both read this pattern. */
const PATTERN = String.raw`^(-)?P?${WORDS}\+?(?:(?:(\d+):)?(\d+):${AMOUNT})?$`;
const PARTS = { days: 86_400, hours: 3600, minutes: 60, seconds: 1, hh: 3600, mm: 60, ss: 1 };
const WRITTEN = new RegExp(PATTERN, 'i');

export function holdsDurations(column: RawColumn): boolean {
  return holdsNumbers(column) || shareOf(column.sample, (value) => WRITTEN.test(value)) >= 0.8;
}

/** The units that the amounts could be in. `3:47` may be minutes and seconds, or hours and minutes. */
export function possibleUnits(column: RawColumn): DurationUnit[] {
  if (holdsNumbers(column)) return Object.keys(UNIT_SECONDS) as DurationUnit[];
  return column.sample.every((value) => /^\d+:\d\d$/.test(value)) ? ['seconds', 'minutes'] : ['seconds'];
}

/** SQL for a duration's amount: the number itself, or the seconds that text spells out. */
export function amountSql(query: RowQuery, table: RawTable, column: RawColumn): string {
  if (holdsNumbers(column)) return numberSql(query, table, column);
  const names = ['sign', ...Object.keys(PARTS)].map(sqlText);
  const parts = query.step(`regexp_extract(trim(${column.text}), ${sqlText(PATTERN)}, [${names}], 'i')`);
  const terms = Object.entries(PARTS).map(([name, seconds]) => {
    const term = `TRY_CAST(replace(${parts}.${name}, ',', '.') AS DOUBLE) * ${seconds}`;
    // pandas writes minus one minute as "-1 days +23:59:00".
    return name === 'days' ? term : `${term} * if(${parts}.sign = '-' AND ${parts}.days <> '', -1, 1)`;
  });
  return `list_sum([${terms}]) * if(${parts}.sign = '-', -1, 1)`;
}

/** `amountSql` for one text that spells out a duration; null if it does not. */
export function writtenSeconds(text: string): number | null {
  const [, sign, ...amounts] = WRITTEN.exec(text) ?? [];
  if (amounts.every((amount) => amount === undefined)) return null;
  const [days, ...rest] = Object.values(PARTS).map(
    (seconds, i) => Number(amounts[i]?.replace(',', '.') ?? 0) * seconds,
  );
  const ofDay = rest.reduce((sum, seconds) => sum + seconds);
  return sign === undefined ? days + ofDay : amounts[0] === undefined ? -ofDay : ofDay - days;
}

/** SQL for seconds, to the millisecond, or to the second where the amounts are too coarse to tell more. */
export function secondsSql(amount: string, column: RawColumn, unit: DurationUnit): string {
  if (unit === 'seconds') return amount;
  return `round(${amount} * ${UNIT_SECONDS[unit]}::DOUBLE, ${stepSeconds(column, unit) > 0.001 ? 0 : 3})`;
}

/** The smallest difference that the column can show. */
export function stepSeconds(column: RawColumn, unit: DurationUnit): number {
  const decimals = column.sample.map((value) => /[.,](\d*[1-9])0*$/.exec(value)?.[1].length ?? 0);
  return UNIT_SECONDS[unit] / 10 ** Math.max(0, ...decimals);
}
