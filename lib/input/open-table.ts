import { counted } from '../base/text/counted.ts';
import { inputError } from './input-error.ts';
import type { InputOptions, ReferenceFiles } from './input-options.ts';
import { type InputSession, inSession } from './input-session.ts';
import type { InputTable, TableColumn } from './input-table.ts';
import { nothingFound, passOver } from './open-sources.ts';
import type { TripPlaces } from './reference/cross-checks.ts';
import { loadReference } from './reference/load-reference.ts';
import { RowTally } from './rows/row-tally.ts';
import { type SortedSources, sortSources } from './sort-sources.ts';
import { withMarkers } from './tables/marked-columns.ts';
import { nameKey } from './tables/raw-table.ts';
import { sqlName } from './tables/sql-text.ts';
import { openTablePart, type TablePart } from './tables/table-part.ts';
import { settleTripLayout } from './trips/trip-layout.ts';
import { ROW_KEY, rowKey, WrittenRows } from './written-rows.ts';

const VIEW = 'input_rows';
const SQL_TYPES = { number: 'DOUBLE', text: 'VARCHAR', time: 'TIMESTAMP' } as const;

export interface ViewOptions {
  /** Adds the column `ROW_KEY`. */
  readonly numbered?: boolean;
}

/** Opens any tables as one SQL view. Files follow each other in the order of their names. */
export function openTable(
  paths: readonly string[],
  options: InputOptions & ReferenceFiles & ViewOptions,
): Promise<InputTable> {
  return inSession(options, async (session) => viewOf(session, await sortSources(session, paths, options), options));
}

/** The view of sources that are already open. */
export async function viewOf(
  session: InputSession,
  sources: SortedSources,
  options: ReferenceFiles & ViewOptions,
): Promise<InputTable> {
  const { parts, places } = await openParts(session, sources);
  const totals = RowTally.total(parts.map(({ tally }) => tally));
  if (totals.count === 0) throw inputError(parts[0].table.name, 'it has a header but no rows.');
  const reference = await loadReference(session, sources.reference, options, places);
  const columns = unitedColumns(parts);
  const selects = parts.map((part, index) => {
    const key = options.numbered ? `${rowKey(index, 0)} + ${part.query.step('row_number() OVER ()')}` : null;
    return partSql(part, columns, key === null ? [] : [`(${key})::DOUBLE AS ${sqlName(ROW_KEY)}`]);
  });
  const connection = await session.database.connection();
  await connection.run(`CREATE VIEW ${VIEW} AS ${selects.join(' UNION ALL ')}`);
  const { notes, warnings } = session;
  return {
    connection,
    view: VIEW,
    columns: options.numbered ? [...columns, { name: ROW_KEY, kind: 'number' }] : columns,
    trips: places.length > 0,
    ...totals,
    reference,
    written: new WrittenRows(
      session,
      parts.map(({ table }) => table),
    ),
    notes,
    warnings,
    close: () => session.close(),
  };
}

async function openParts(
  session: InputSession,
  { trips, others }: SortedSources,
): Promise<{ parts: TablePart[]; places: TripPlaces[] }> {
  const parts: TablePart[] = [];
  const places: TripPlaces[] = [];
  for (const { table, notTrips } of others) {
    if (trips.length > 0) passOver(session, table, notTrips);
    else {
      parts.push(await openTablePart(session, await withMarkers(session, table), null));
      session.note(table.name, `a table of ${counted(table.columns.length, 'column')}`);
    }
  }
  for (const { table, columns } of trips) {
    const layout = await settleTripLayout(session, await withMarkers(session, table, true), columns);
    const part = await openTablePart(session, layout.table, layout);
    parts.push(part);
    places.push({ layout, uses: part.uses });
  }
  if (parts.length === 0) throw nothingFound(session, 'table');
  return { parts, places };
}

function sameColumn<Column extends TableColumn>(columns: readonly Column[], name: string): Column | undefined {
  return columns.find((each) => each.name === name) ?? columns.find((each) => nameKey(each.name) === nameKey(name));
}

/** Columns are matched by name. One whose kind differs between files is text. */
function unitedColumns(parts: readonly TablePart[]): TableColumn[] {
  const names: string[] = [];
  for (const { columns } of parts) {
    const known = new Set(names.map(nameKey));
    names.push(...columns.map(({ name }) => name).filter((name) => !known.has(nameKey(name))));
  }
  return names.map((name) => {
    const found = parts.flatMap(({ columns }) => sameColumn(columns, name) ?? []);
    const filled = found.filter(({ blank }) => !blank);
    const [kind, ...otherKinds] = new Set((filled.length > 0 ? filled : found).map((column) => column.kind));
    return { name, kind: otherKinds.length === 0 ? kind : 'text' };
  });
}

function partSql(
  { query, columns: own, canonical, filter }: TablePart,
  columns: readonly TableColumn[],
  more: readonly string[],
): string {
  const values = columns.map(({ name, kind }) => {
    const column = sameColumn(own, name);
    const sql = column?.kind === kind ? column.sql : `TRY_CAST(${column?.text ?? 'NULL'} AS ${SQL_TYPES[kind]})`;
    return `${sql} AS ${sqlName(name)}`;
  });
  return `${query.select([...values, ...canonical, ...more])}${filter === null ? '' : ` WHERE ${filter}`}`;
}
