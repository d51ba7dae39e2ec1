import { LIMITS } from '../../../schemas/limits.ts';
import type { Station } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { isPossiblePoint } from '../../base/geo/geodesic.ts';
import { counted } from '../../base/text/counted.ts';
import { inputError, WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { Dictionary } from '../rows/dictionary.ts';
import { scanRows } from '../rows/scan-rows.ts';
import type { RawTable } from '../tables/raw-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { coordinatesSql, describeCoordinates, typicalPosition } from '../values/coordinates.ts';
import { placeIdSql } from '../values/place-ids.ts';
import { listed, quoted } from '../wording.ts';
import { stationUses, type TripPlaces, warnIfSwapped } from './cross-checks.ts';
import { findStationColumns, type StationColumns } from './station-columns.ts';
import { type DatedTable, validFromSql } from './valid-from.ts';

/** A less likely id column is taken only if it knows this many times as many of the trips' stations. */
const CLEARLY_BETTER = 1.2;

interface StationRow extends Omit<Station, 'id'> {
  readonly keys: readonly (string | null)[];
}

/** Where the table has several id columns, each trip table decides which of them it calls its stations by. */
export async function readStations(
  session: InputSession,
  dated: DatedTable,
  trips: readonly TripPlaces[],
): Promise<Station[]> {
  const { table } = dated;
  if (table.empty) throw inputError(table.name, 'it has a header but no rows.');
  const columns = findStationColumns(table, session.options);
  if (columns instanceof WrongKindError) throw columns;
  warnIfSwapped(session, table.name, typicalPosition(table, columns.coordinates), null);
  const rows = await stationRows(session, dated, columns);
  const needing = trips.filter(({ layout }) => layout.origin.coordinates === null);
  const keys = (needing.length > 0 ? needing : trips).map((each) =>
    bestKey(rows, columns.keys.length, stationUses(each)),
  );
  return [...new Set(keys.length > 0 ? keys : [0])].flatMap((key) => keyedStations(session, table, columns, rows, key));
}

function keyedStations(
  session: InputSession,
  table: RawTable,
  columns: StationColumns,
  rows: readonly StationRow[],
  key: number,
): Station[] {
  const all = rows.flatMap(({ keys, name, ...rest }) => {
    const id = keys[key];
    return id === null ? [] : [{ id, name: (name || id).slice(0, LIMITS.textLength), ...rest }];
  });
  const stations = all.filter(({ latitude, longitude }) => isPossiblePoint(latitude, longitude));
  const where = describeCoordinates(columns.coordinates);
  if (stations.length === 0) {
    throw inputError(
      table.name,
      `no station has a possible place in ${where}. Give degrees, and see --column latitude=NAME.`,
    );
  }
  session.note(table.name, `${counted(stations.length, 'station')}; id ${quoted(columns.keys[key].name)} at ${where}`);
  if (all.length < rows.length)
    session.note(table.name, `left out for having no id: ${counted(rows.length - all.length, 'row')}`);
  const nowhere = all
    .filter(({ latitude, longitude }) => !isPossiblePoint(latitude, longitude))
    .map(({ id }) => quoted(id));
  if (nowhere.length > 0) session.note(table.name, `left out for impossible coordinates: ${listed(nowhere, 5)}`);
  return stations;
}

async function stationRows(
  session: InputSession,
  { table, validFrom }: DatedTable,
  columns: StationColumns,
): Promise<StationRow[]> {
  const query = new RowQuery(table);
  const [latitude, longitude] = coordinatesSql(query, table, columns.coordinates);
  const own = await validFromSql(session, query, table, columns.validFrom);
  const words = [columns.name, ...columns.keys].map((column) =>
    column ? query.step(placeIdSql(table, column)) : 'NULL::VARCHAR',
  );
  const refusals = [
    [`NOT coalesce(isfinite(${latitude} + ${longitude}), false)`, 'no_coordinates'],
    [own.unreadable, 'unreadable_time'],
  ] as const;
  const dictionary = new Dictionary();
  const rows: StationRow[] = [];
  const take = (record: Float64Array): void => {
    const [name, ...keys] = Array.from(record.subarray(3, -1), (code) => dictionary.texts[code]);
    rows.push({
      keys: keys.map((key) => key && canonicalId(key)),
      name: name ?? '',
      latitude: record[0],
      longitude: record[1],
      validFrom: record[2] || (validFrom ?? 0),
      observed: false,
    });
  };
  await scanRows(
    session,
    table,
    { query, refusals, numbers: [latitude, longitude, own.time], words, id: null },
    take,
    dictionary,
  );
  return rows;
}

function bestKey(rows: readonly StationRow[], keys: number, uses: ReadonlyMap<string, number>): number {
  const known = Array.from({ length: keys }, (_, key) => {
    const ids = new Set(rows.map((row) => row.keys[key] ?? ''));
    return [...ids].reduce((sum, id) => sum + (uses.get(id) ?? 0), 0);
  });
  const most = Math.max(...known);
  // A few ids match any column of small numbers by chance.
  if (most * 2 < [...uses.values()].reduce((sum, count) => sum + count, 0)) return 0;
  return known.findIndex((count) => count * CLEARLY_BETTER >= most);
}
