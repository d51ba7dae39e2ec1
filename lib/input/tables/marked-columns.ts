import { counted } from '../../base/text/counted.ts';
import { NameMeaning } from '../columns/name-meaning.ts';
import type { InputSession } from '../input-session.ts';
import { isMissing } from '../values/missing.ts';
import { findMarkers, type Marker, type ValueRange } from '../values/missing-markers.ts';
import { checkedNumberSql, holdsNumbers } from '../values/numbers.ts';
import { listed, quoted } from '../wording.ts';
import { columnNamed, type RawColumn, type RawTable } from './raw-table.ts';

/** Ranges of about 6% each, so that a column of any length gives a few hundred at most. */
const RANGE_KEY = 'sign(value), floor(16 * ln(abs(value) + 1e-300))';

/** The table, with the numbers that clearly stand for a missing value taken as missing. It warns of unclear ones. */
export async function withMarkers(session: InputSession, table: RawTable, holdsTrips = false): Promise<RawTable> {
  const { missing = [], features = [] } = session.options;
  if (table.markers.size > 0 || missing.some(isMissing)) return table;
  const named = features.map((name) => columnNamed(table, name));
  const columns = table.columns.filter(
    (column) => holdsNumbers(column) && (named.includes(column) || isMeasured(column, holdsTrips)),
  );
  if (columns.length === 0) return table;
  const found = findMarkers(await rangesOf(session, table, columns));
  for (const value of new Set(found.flat().map((marker) => marker.value))) {
    const cells = (clear: boolean): string | null => cellsOf(columns, found, value, clear);
    if (cells(true))
      session.note(table.name, `${value} marks a missing value in ${cells(true)}; --missing none keeps it`);
    if (cells(false)) {
      const fix = `if it marks a missing value, give --missing ${value}, and if not, --missing none`;
      session.warn(table.name, `${value} lies far outside the other values in ${cells(false)}, and is kept; ${fix}`);
    }
  }
  const clearOf = (index: number): number[] => found[index].filter(({ clear }) => clear).map(({ value }) => value);
  return { ...table, markers: new Map(columns.map((column, index) => [column, clearOf(index)])) };
}

/** Ids are no amounts, and a trip's own places and times have their own checks. */
function isMeasured(column: RawColumn, holdsTrips: boolean): boolean {
  const name = new NameMeaning(column.name);
  if (!holdsTrips)
    return !(name.has('id', 'station', 'start', 'end') && name.hasOnly('id', 'station', 'start', 'end', 'trip'));
  return name.side === null && !name.has('id', 'station', 'zone', 'time', 'duration', 'member', 'rider');
}

async function rangesOf(
  { database }: InputSession,
  table: RawTable,
  columns: readonly RawColumn[],
): Promise<ValueRange[][]> {
  const values = columns.map((column) => checkedNumberSql(table, column));
  const cells = `SELECT unnest(range(${values.length})) AS place, unnest([${values}]) AS value FROM ${table.from} WHERE ${table.fault} IS NULL`;
  const rows = await database.rows<[number, number, number, number]>(
    table.name,
    `SELECT place::INTEGER, min(value) AS low, max(value), count(*)::DOUBLE FROM (${cells})
     WHERE isfinite(value) GROUP BY place, ${RANGE_KEY} ORDER BY low`,
  );
  const ranges = columns.map((): ValueRange[] => []);
  for (const [place, low, high, count] of rows) ranges[place].push({ low, high, count });
  return ranges;
}

function cellsOf(columns: readonly RawColumn[], found: Marker[][], value: number, clear: boolean): string | null {
  const counts = found.map((markers) => markers.find((each) => each.value === value && each.clear === clear)?.count);
  const names = columns.filter((_, index) => counts[index]).map(({ name }) => quoted(name));
  const cells = counts.reduce((sum: number, count) => sum + (count ?? 0), 0);
  return cells === 0 ? null : `${counted(cells, 'cell')} of ${listed(names, 4)}`;
}
