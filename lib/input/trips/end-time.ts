import { DAY_MS } from '../../base/time/time-units.ts';
import type { RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { type DateOrder, isPlaceholderSql, type WrittenTime, writtenTimeSql } from '../values/time-sql.ts';
import type { TripColumns } from './trip-columns.ts';

/** A placeholder is no end. One that is only a time of day falls on the start's date, or on the next. */
export function endTimeSql(
  query: RowQuery,
  table: RawTable,
  columns: TripColumns,
  order: DateOrder | null,
  start: WrittenTime,
  needed?: string,
): WrittenTime {
  if (columns.end === null) return { ms: 'NULL::BIGINT', absolute: 'true' };
  const written = writtenTimeSql(query, table, columns.end, order, needed);
  const end = { ...written, ms: query.step(`if(${isPlaceholderSql(written, columns.end)}, NULL, ${written.ms})`) };
  if (columns.end.column !== columns.start.column) return end;
  return { ...end, ms: query.step(`${end.ms} + if(${end.ms} < ${start.ms} - ${DAY_MS / 2}, ${DAY_MS}, 0)`) };
}
