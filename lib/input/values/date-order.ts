import { inputError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import type { RawTable } from '../tables/raw-table.ts';
import { quoted } from '../wording.ts';
import type { DateOrder, TimeSource } from './time-sql.ts';

const SHORT_DATE = /^(?:[a-z]+,? +)?(\d{1,2})([-/. ]) ?(\d{1,2})[-/. ] ?(\d+)/i;
/** Up to this share of dates against the others are typing errors. More means that the file mixes orders. */
const STRAY_SHARE = 0.02;

interface ShortDate {
  readonly text: string;
  readonly parts: readonly [number, number, number];
  readonly separator: string;
  readonly rows: number;
}

/**
 * The order of day and month, from the whole file; null if no date needs one. Where the dates leave it open,
 * `agreeing` may count the rows that make sense in an order. Only then does `--date-order` decide.
 */
export async function findDateOrder(
  session: InputSession,
  table: RawTable,
  sources: readonly TimeSource[],
  agreeing?: (order: DateOrder) => Promise<number>,
): Promise<DateOrder | null> {
  const short = sources.filter(
    ({ form, column }) => form.kind === 'written' && column.sample.some((value) => SHORT_DATE.test(value)),
  );
  if (short.length === 0) return session.options.dateOrder ?? null;
  const dates = await shortDates(session, table, short);
  const shown = beginsWithYear(dates) ? 'ymd' : orderShown(table, dates);
  if (shown !== null) return shown;
  const open = dates.find(({ parts }) => parts[0] !== parts[1]);
  if (open === undefined) return 'dmy';
  const lead = agreeing === undefined ? 0 : (await agreeing('dmy')) - (await agreeing('mdy'));
  if (lead !== 0) return lead > 0 ? 'dmy' : 'mdy';
  if (session.options.dateOrder !== undefined) return session.options.dateOrder;
  throw inputError(
    table.name,
    `dates such as ${quoted(open.text)} are ambiguous: nothing in the file tells day from month. Give --date-order dmy or --date-order mdy.`,
  );
}

async function shortDates(
  session: InputSession,
  table: RawTable,
  sources: readonly TimeSource[],
): Promise<ShortDate[]> {
  const worded = sources.some(({ column }) => column.sample.some((value) => /^[a-z]|^\d+\.? /i.test(value)));
  const starts = sources.map(({ column }) =>
    worded
      ? `regexp_extract(trim(${column.text}), '(?i)${SHORT_DATE.source}')`
      : `left(split_part(ltrim(${column.text}), ' ', 1), 10)`,
  );
  const rows = await session.database.rows<[string | null, number]>(
    table.name,
    `SELECT day, count(*)::DOUBLE FROM (SELECT unnest([${starts}]) AS day FROM ${table.from}) GROUP BY day ORDER BY day`,
  );
  return rows.flatMap(([day, count]): ShortDate[] => {
    const [text, first, separator, second, third] = SHORT_DATE.exec(day ?? '') ?? [];
    return text === undefined ? [] : [{ text, parts: [+first, +second, +third], separator, rows: count }];
  });
}

function orderShown(table: RawTable, dates: readonly ShortDate[]): DateOrder | null {
  const dayAt = (place: 0 | 1): ShortDate[] =>
    dates.filter(({ parts }) => parts[place] > 12 && parts[place] <= 31 && parts[1 - place] <= 12);
  const rowsOf = (some: readonly ShortDate[]): number => some.reduce((sum, { rows }) => sum + rows, 0);
  const [dayFirst, monthFirst] = [rowsOf(dayAt(0)), rowsOf(dayAt(1))];
  if (Math.min(dayFirst, monthFirst) > STRAY_SHARE * Math.max(dayFirst, monthFirst)) {
    const examples = `${quoted(dayAt(0)[0].text)} and ${quoted(dayAt(1)[0].text)}`;
    throw inputError(table.name, `it mixes day-first and month-first dates (${examples}). Split it, or use one order.`);
  }
  return dayFirst > monthFirst ? 'dmy' : monthFirst > 0 ? 'mdy' : null;
}

/** In 18-04-28, 18-04-29 and so on, it is the days that run and not the years. */
function beginsWithYear(dates: readonly ShortDate[]): boolean {
  const possible = ({ parts: [year, month, day], separator }: ShortDate): boolean =>
    month <= 12 && day <= 31 && (year > 12 || separator === '-');
  const kinds = (place: 0 | 2): number => new Set(dates.map(({ parts }) => parts[place])).size;
  return dates.every(possible) && kinds(2) > kinds(0);
}
