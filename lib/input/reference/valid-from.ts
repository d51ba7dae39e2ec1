import { existsSync } from 'node:fs';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { TimeZone } from '../../base/time/time-zone.ts';
import type { ColumnPicker } from '../columns/column-picker.ts';
import type { InputSession } from '../input-session.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { findDateOrder } from '../values/date-order.ts';
import { instantsSql } from '../values/local-time.ts';
import { presentSql } from '../values/missing.ts';
import { timeFormOf } from '../values/time-forms.ts';
import { writtenTimeSql } from '../values/time-sql.ts';

/** A stations or routes table, and the time from which the user says that it holds. */
export interface DatedTable {
  readonly table: RawTable;
  readonly validFrom: number | null;
}

/** Splits `FILE@DATE`. The date is a year, a month or a day, and begins at local midnight. */
export function splitDate(written: string, timezone: string): { path: string; validFrom: number | null } {
  const [, path, year, month = '01', day = '01'] = /^(.+)@(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/.exec(written) ?? [];
  if (path === undefined || existsSync(written)) return { path: written, validFrom: null };
  const midnight = new Date(`${year}-${month}-${day}`);
  if (midnight.getUTCDate() !== Number(day))
    throw new TripcastError('usage', `@${year}-${month}-${day} is not a date.`);
  return { path, validFrom: new TimeZone(timezone).instantOf(midnight.getTime()) };
}

/** Where undated tables have different years in their names, each holds from its year on, and the oldest from ever. */
export function datedByName(session: InputSession, tables: readonly DatedTable[]): DatedTable[] {
  const yearOf = ({ table, validFrom }: DatedTable): number | undefined => {
    const year = /(?<!\d)((?:19|20)\d\d)(?!\d)[^/\\]*$/.exec(table.name)?.[1];
    return validFrom === null && year !== undefined ? Number(year) : undefined;
  };
  const oldest = Math.min(...tables.flatMap((each) => yearOf(each) ?? []));
  const dated = tables.map((each) => {
    const year = yearOf(each) ?? oldest;
    if (year === oldest) return each;
    session.note(each.table.name, `holds from ${year} on, going by its name; FILE@DATE says otherwise`);
    return { ...each, validFrom: new TimeZone(session.options.timezone).instantOf(Date.UTC(year, 0, 1)) };
  });
  return dated.sort((a, b) => (a.validFrom ?? 0) - (b.validFrom ?? 0));
}

export function pickValidFrom(picker: ColumnPicker): RawColumn | null {
  return picker.pick('valid-from', (name) =>
    name.has('valid') && name.has('start', 'time') && !name.has('end') ? 0 : null,
  );
}

/** SQL for a row's own `valid_from`, and for whether it has one that cannot be read. */
export async function validFromSql(
  session: InputSession,
  query: RowQuery,
  table: RawTable,
  column: RawColumn | null,
): Promise<{ time: string; unreadable: string }> {
  if (column === null) return { time: 'NULL', unreadable: 'false' };
  const dated = { ...column, sample: column.sample.filter((value) => value !== '0') };
  const source = {
    column: dated,
    form: timeFormOf(table, dated) ?? { kind: 'written', hasClock: true },
    clock: null,
  } as const;
  const written = writtenTimeSql(query, table, source, await findDateOrder(session, table, [source]));
  const time = instantsSql(query, written, session.options.timezone).earlier;
  return { time, unreadable: `${time} IS NULL AND ${presentSql(column.text)} <> '0'` };
}
