import { DAY_MS, HOUR_MS, SERIAL_DAY_OF_1970 } from '../../base/time/time-units.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { sqlText } from '../tables/sql-text.ts';
import { numberSql } from './numbers.ts';
import { EPOCH_REACH_MS, PLACEHOLDER_TIMES } from './placeholders.ts';
import { mostCommon } from './sample-statistics.ts';
import { PACKED_PATTERN, TIME_PARTS, TIME_PATTERN, type TimeForm } from './time-forms.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** Where a time is written: in one column, or as a date with the time of day in a second. */
export interface TimeSource {
  readonly column: RawColumn;
  readonly form: TimeForm;
  readonly clock: RawColumn | null;
}

/** SQL for a time as it is written. */
export interface WrittenTime {
  /** Milliseconds since 1970 as a BIGINT, or NULL. */
  readonly ms: string;
  /** True where `ms` is UTC, false where it is the reading of a local clock. */
  readonly absolute: string;
}

// Outside these lie only placeholders and typing errors.
export const PLAUSIBLE_TIMES = [Date.UTC(1900, 0, 2), Date.UTC(2200, 0, 1)] as const;
const PLAUSIBLE = `BETWEEN ${PLAUSIBLE_TIMES.join(' AND ')}`;
const COMMON_SHAPE =
  /^(\d{1,4})([-/.])\d{1,2}\2(\d{1,4})(?:([T ])\d{1,2}:\d\d(:\d\d)?(\.\d+)?( [AP]M)?(Z| UTC| \+0000 UTC|[+-]\d\d(?::?\d\d)?)?)?$/;

/**
 * `order` settles dates that do not begin with a full year. Only rows for which `needed` holds are parsed, which saves
 * 30% of a backtest with `sgd` where the ends are in a form that only the pattern reads.
 */
export function writtenTimeSql(
  query: RowQuery,
  table: RawTable,
  source: TimeSource,
  order: DateOrder | null,
  needed = 'true',
): WrittenTime {
  const { column, form, clock } = source;
  const plausible = (ms: string): string => {
    const value = query.step(ms);
    return query.step(`CASE WHEN ${value} ${PLAUSIBLE} THEN ${value} END`);
  };
  if (clock === null && column.typed !== null && column.typed.type !== 'number') {
    return { ms: plausible(`epoch_ms(${column.typed.sql})`), absolute: String(column.typed.type === 'instant') };
  }
  if (form.kind === 'count' && clock === null) {
    const ms = countSql(numberSql(query, table, column), column, form.unitMs);
    return { ms: plausible(`TRY_CAST(${ms} AS BIGINT)`), absolute: String(form.unitMs !== DAY_MS) };
  }
  const text = query.step(`CASE WHEN ${needed} THEN ${textSql(source)} END`);
  // One strict format reads nearly every row, and the pattern the rest. With the pattern alone, a backtest with `sgd`
  // takes three times as long.
  const example = (value: string): string => (clock === null ? value : `${value} ${clock.sample[0]}`);
  const format = mostCommon(column.sample.slice(0, 50).map((value) => formatOf(example(value), order))) ?? null;
  const quick = format === null ? 'NULL::BIGINT' : plausible(`epoch_ms(${strictSql(text, format)})`);
  const parts = query.step(
    `CASE WHEN ${quick} IS NULL AND ${text} <> '' THEN regexp_extract(upper(trim(${text})), ${sqlText(TIME_PATTERN)}, [${TIME_PARTS.map(sqlText)}]) END`,
  );
  return {
    ms: plausible(`coalesce(${quick}, CASE WHEN ${parts} IS NOT NULL THEN ${partsSql(parts, order)} END)`),
    absolute: `coalesce(${parts}.sign <> '' OR ${parts}.zone IN ('Z', 'UTC', 'GMT'), ${/(%z|Z|UTC)$/.test(format ?? '')})`,
  };
}

function strictSql(text: string, format: string): string {
  const parsed = `try_strptime(${text}, ${sqlText(format)})`;
  if (!/^%Y-%m-%d[T ]%H:%M(:%S)?$/.test(format)) return parsed;
  // A cast saves `fit` 4%, but would drop an offset. Text of just this length has none.
  return `CASE WHEN strlen(${text}) = ${format.length + 2} THEN TRY_CAST(${text} AS TIMESTAMP) ELSE ${parsed} END`;
}

/** `isPlaceholderTime` in SQL. A file whose first times are all in 1970 counts from there, and has no placeholders. */
export function isPlaceholderSql({ ms }: WrittenTime, { column, form }: TimeSource): string {
  if (
    form.kind !== 'count' &&
    column.sample.every((value) => /19(69|70)/.test(value)) &&
    new Set(column.sample).size > 1
  )
    return 'false';
  return `CASE WHEN abs(${ms}) <= ${EPOCH_REACH_MS} THEN true WHEN ${ms} % ${DAY_MS} = 0 THEN list_contains([${PLACEHOLDER_TIMES}], ${ms}) ELSE false END`;
}

function countSql(count: string, { sample }: RawColumn, unitMs: number): string {
  if (unitMs < 1) return `floor(${count} / ${Math.round(1 / unitMs)})`;
  if (unitMs !== DAY_MS) return `${count} * ${unitMs}`;
  // With fewer decimals than this, a number of days cannot tell milliseconds.
  const stepMs = sample.some((value) => /[.,]\d{9}/.test(value)) ? 1 : 1000;
  return `round((${count} - ${SERIAL_DAY_OF_1970}) * ${DAY_MS / stepMs}) * ${stepMs}`;
}

function textSql({ column, form, clock }: TimeSource): string {
  let text = column.text;
  if (form.kind === 'count') text = `(DATE '1899-12-30' + TRY_CAST(${text} AS INTEGER))::VARCHAR`;
  if (form.kind === 'packed') {
    const spelled = String.raw`regexp_replace(trim(${text}), ${sqlText(PACKED_PATTERN)}, '\1-\2-\3 \4:\5:\6\7')`;
    text = `regexp_replace(${spelled}, ' ?:+(Z?)$', '\\1')`;
  }
  if (clock === null) return text;
  const dated = column.sample.some((value) => value.includes(':'));
  // Without its time of day a date must not pass for midnight.
  return `${dated ? String.raw`regexp_replace(${text}, '[T ]\d+:.*', '')` : text} || ' ' || nullif(trim(${clock.text}), '')`;
}

function formatOf(example: string, order: DateOrder | null): string | null {
  const match = COMMON_SHAPE.exec(example);
  if (match === null) return null;
  const [, first, separator, third, gap, seconds, fraction, half, zone = ''] = match;
  const chosen = first.length === 4 ? 'ymd' : order;
  if (chosen === null) return null;
  const year = first.length === 4 || third.length === 4 ? 'Y' : 'y';
  const date = [...chosen].map((part) => `%${part === 'y' ? year : part}`).join(separator);
  if (gap === undefined) return date;
  const clock = `${half ? '%I' : '%H'}:%M${seconds ? ':%S' : ''}${fraction ? '.%n' : ''}${half ? ' %p' : ''}`;
  return `${date}${gap}${clock}${/\d$/.test(zone) ? '%z' : zone}`;
}

function partsSql(parts: string, order: DateOrder | null): string {
  const short = order === null ? [] : [[...order].map((part) => `%${part}`).join('-')];
  const dayFirst = order === 'ymd' ? [] : short.map((format) => format.replace('y', 'Y'));
  const named = ['b', 'B'].flatMap((month) =>
    ['y', 'Y'].flatMap((year) => [`%d-%${month}-%${year}`, `%${month}-%d-%${year}`]),
  );
  const formats = [...short, ...dayFirst, ...named, '%Y-%m-%d', '%Y-%b-%d'].map(sqlText);
  const number = (part: string): string =>
    `coalesce(TRY_CAST(replace(${parts}.${part}, ',', '.') AS DECIMAL(18, 9)), 0)`;
  const date = `epoch_ms(try_strptime(concat_ws('-', ${parts}.a, ${parts}.b, ${parts}.c), [${formats}]))`;
  const hour = `CASE ${parts}.half WHEN '' THEN ${number('hour')} ELSE ${number('hour')} % 12 + if(${parts}.half = 'P', 12, 0) END`;
  const offset = `if(${parts}.sign = '-', -1, 1) * (${number('hours')} * 60 + ${number('minutes')})::BIGINT`;
  const valid = `${number('hour')} <= 24 AND ${number('minute')} < 60 AND ${number('second')} < 61`;
  return `CASE WHEN ${valid} THEN ${date} + (${hour})::BIGINT * ${HOUR_MS} + (${number('minute')}::BIGINT - ${offset}) * 60000 + floor(${number('second')} * 1000)::BIGINT END`;
}
