import { counted } from '../../base/text/counted.ts';
import type { InputSession } from '../input-session.ts';
import { RowTally } from '../rows/row-tally.ts';
import type { TripLayout } from '../trips/trip-layout.ts';
import { type PlaceSql, type TripSql, tripSql } from '../trips/trip-sql.ts';
import { finiteSql } from '../values/numbers.ts';
import { tidyTextSql } from '../values/tidy-text.ts';
import { quoted } from '../wording.ts';
import { CELL_SEPARATOR, type RawTable } from './raw-table.ts';
import { RowQuery } from './row-query.ts';
import { type TypedColumn, typedColumns } from './typed-columns.ts';

/** A column stays numbers or times while no more than this share of its rows is something else. */
const STRAY_SHARE = 0.02;

/** One file's share of an input table, checked in full. */
export interface TablePart {
  readonly table: RawTable;
  readonly query: RowQuery;
  readonly columns: readonly TypedColumn[];
  /** Selects the canonical columns of trips. */
  readonly canonical: readonly string[];
  /** SQL that holds for the rows to keep, or null where that is all of them. */
  readonly filter: string | null;
  readonly tally: RowTally;
  /** Each spelling of a station, with the number of trips from it. */
  readonly uses: readonly [string, number][];
}

export async function openTablePart(
  session: InputSession,
  table: RawTable,
  layout: TripLayout | null,
): Promise<TablePart> {
  const query = new RowQuery(table);
  const times = [layout?.start, layout?.end].flatMap((time) => time ?? []);
  const guessed = await typedColumns(session, query, table, { times, order: layout?.order ?? null });
  const trip = layout && tripSql(query, layout, session.options.timezone);
  const fault = query.step(
    trip ? `coalesce(${table.fault}, if(${trip.cancelled}, 'placeholder_time', NULL))` : table.fault,
  );
  const workarounds = trip?.workarounds ?? [];
  const conditions = [...guessed.map(({ misfit }) => misfit), ...workarounds.map(({ condition }) => condition)];
  const misfits = conditions.map((condition) => `count_if((${condition}) AND ${fault} IS NULL)::DOUBLE`);
  const stations = `map_entries(histogram(${trip?.origin.station ?? 'NULL::VARCHAR'}))`;
  const [[entries, rows, faults, ...misfitCounts]] = await session.database.rows<
    [{ key: string; value: bigint }[] | null, number, number, ...number[]]
  >(table.name, query.select([stations, 'count(*)::DOUBLE', `count(${fault})::DOUBLE`, ...misfits]));
  const tally = new RowTally(session, table);
  tally.kept = rows - faults;
  for (const [index, each] of workarounds.entries()) tally.noteWorkaround(each, misfitCounts[guessed.length + index]);
  if (faults > 0)
    await tallyFaults(
      session,
      table,
      query.select(['row_number() OVER ()::DOUBLE', `${fault} AS fault`, table.cells]),
      tally,
    );
  tally.finish(rows);
  const columns = guessed.map((column, index) => settled(session, table, column, misfitCounts[index] ?? 0, rows));
  const uses = (entries ?? []).map(({ key, value }): [string, number] => [key, Number(value)]);
  return {
    table,
    query,
    columns,
    canonical: trip ? canonicalSql(trip) : [],
    filter: faults > 0 ? `${fault} IS NULL` : null,
    tally,
    uses,
  };
}

function settled(
  session: InputSession,
  table: RawTable,
  column: TypedColumn,
  misfits: number,
  rows: number,
): TypedColumn {
  if (misfits === 0) return column;
  if (column.blank || misfits > Math.max(1, STRAY_SHARE * rows))
    return { ...column, kind: 'text', sql: column.text, blank: false };
  session.warn(
    table.name,
    `not a ${column.kind}, and so taken as missing: ${counted(misfits, 'cell')} of ${quoted(column.name)}`,
  );
  return column;
}

/** `rows` selects each row's number, its fault and its cells. */
async function tallyFaults({ database }: InputSession, table: RawTable, rows: string, tally: RowTally): Promise<void> {
  await database.eachChunk(table.name, `FROM (${rows}) WHERE fault IS NOT NULL`, (chunk) => {
    for (const [row, reason, cells] of chunk.getRows() as [number, string, string][])
      tally.setAside(row, reason, cells.split(CELL_SEPARATOR));
  });
}

/** `canonicalId` in SQL. Plain numbers are canonical as they stand, and without that shortcut `fit` is 48% longer. */
export function canonicalIdSql(id: string): string {
  const plain = `${id} >= '1' AND NOT contains(${id}, '.') AND ${id} < ':' AND TRY_CAST(${id} AS BIGINT) IS NOT NULL AND NOT suffix(${id}, ' ')`;
  return String.raw`CASE WHEN ${plain} THEN ${id} ELSE regexp_replace(${tidyTextSql(id)}, '^0*(\d+?)(?:\.0*)?$', '\1') END`;
}

function canonicalSql({ time, duration, origin, destination, rider }: TripSql): string[] {
  const placeColumns = (name: string, place: PlaceSql): string[] => [
    `${canonicalIdSql(place.station)} AS ${name}`,
    `${canonicalIdSql(place.zone)} AS ${name}_zone`,
    `${finiteSql(place.latitude)} AS ${name}_latitude`,
    `${finiteSql(place.longitude)} AS ${name}_longitude`,
  ];
  return [
    `${time}::DOUBLE AS _time`,
    `(${duration})::DOUBLE AS _duration`,
    ...placeColumns('_origin', origin),
    ...placeColumns('_destination', destination),
    `${rider} AS _rider`,
  ];
}
