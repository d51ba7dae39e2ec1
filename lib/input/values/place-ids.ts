import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { sqlText } from '../tables/sql-text.ts';
import { presentSql } from './missing.ts';
import { checkedNumberSql, holdsNumbers } from './numbers.ts';
import { NO_STATION_PATTERN } from './placeholders.ts';

/** A spreadsheet takes ids for amounts, and may save 6001 as `6,001` or `6.001E+03`. */
const FORMATTED = '^[1-9](?:\\d{0,2}(?:[.,\u00a0\u202f ]\\d{3})+(?:[.,]00?)?|[.,]\\d+[eE]\\+\\d+)$';

/** SQL for the id of a station or zone, or NULL. Trips are many, so with `bySample` their first rows decide. */
export function placeIdSql(table: RawTable, column: RawColumn, bySample = false): string {
  const formatted = new RegExp(FORMATTED);
  const plain = bySample && !column.sample.some((value) => formatted.test(value));
  if (plain || column.typed !== null || !holdsNumbers(column)) return presentSql(column.text);
  const number = checkedNumberSql(table, column);
  const whole = `CASE WHEN ${number} = trunc(${number}) THEN TRY_CAST(${number} AS BIGINT)::VARCHAR END`;
  return `coalesce(CASE WHEN strlen(${column.text}) > 4 AND regexp_matches(trim(${column.text}), '${FORMATTED}') THEN ${whole} END, ${presentSql(column.text)})`;
}

/** SQL that holds where a cell is a word for no station. Numbers are none, and skip the pattern. */
export function isNoStationSql(text: string, pattern = NO_STATION_PATTERN): string {
  return `CASE WHEN ${text} < '0' OR ${text} >= ':' THEN regexp_matches(nfc_normalize(${text}), ${sqlText(pattern)}, 'i') END`;
}
