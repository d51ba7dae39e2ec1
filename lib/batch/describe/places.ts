import { canonicalId } from '../../base/geo/canonical-id.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import { NameMeaning } from '../../input/columns/name-meaning.ts';
import { SIMULATED_LABEL } from '../../input/simulation/is-simulated.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { queryRows } from '../table/query-rows.ts';

/** A zone or a station, and the trips that start there. */
export interface BusyPlace {
  readonly key: string;
  readonly name: string;
  readonly trips: number;
  readonly point: Point | null;
}

export interface Spot extends Point {
  readonly name: string;
  readonly trips: number;
}

/** Each list has the busiest first. */
export interface Places {
  readonly zones: readonly BusyPlace[];
  /** Or zone ids that have no shapes. */
  readonly stations: readonly BusyPlace[];
  /** What the map shows as dots: stations, or else small cells of bare coordinates. */
  readonly spots: readonly Spot[];
}

const MAX_PLACES = 5000;
const CELL_DEGREES = 0.002;

export async function findPlaces(table: EnrichedTable): Promise<Places> {
  const zones = await busiest(table, 'origin_zone', new Map());
  const stations = await busiest(table, 'origin', await stationNames(table));
  const areStations = zones.length === 0 || table.reference.stations.length > 0;
  const located = stations.flatMap(({ name, trips, point }) =>
    point && areStations ? [{ name, trips, ...point }] : [],
  );
  return { zones, stations, spots: located.length > 0 || zones.length > 0 ? located : await cells(table) };
}

async function busiest(table: EnrichedTable, column: string, names: ReadonlyMap<string, string>): Promise<BusyPlace[]> {
  const rows = await queryRows<[string, number, number | null, number]>(
    table,
    `SELECT ${column}::VARCHAR, count(*), avg(origin_latitude), avg(origin_longitude) FROM ${table.view}
     WHERE ${column} IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MAX_PLACES}`,
  );
  return rows.map(([key, trips, latitude, longitude]) => ({
    key,
    name: names.get(key) || key,
    trips,
    point: latitude === null ? null : { latitude, longitude },
  }));
}

/** From the station table, or else from a column of the trips. */
async function stationNames(table: EnrichedTable): Promise<Map<string, string>> {
  // The page's title carries the label, which would crowd out the names.
  const listed = table.reference.stations.map(
    ({ id, name }) => [canonicalId(id), name.replace(SIMULATED_LABEL, '').trim()] as const,
  );
  const column = table.schema.find(({ name, kind, source }) => {
    const meaning = new NameMeaning(name);
    return source === 'file' && kind === 'text' && meaning.side === 'start' && meaning.has('name');
  });
  if (column === undefined) return new Map(listed);
  const sql = `SELECT origin::VARCHAR, min(${sqlName(column.name)}) FROM ${table.view} GROUP BY 1 ORDER BY count(*) DESC LIMIT ${MAX_PLACES}`;
  return new Map([...(await queryRows<[string, string]>(table, sql)), ...listed.filter(([, name]) => name !== '')]);
}

async function cells(table: EnrichedTable): Promise<Spot[]> {
  const cell = (column: string): string => `round(${column} / ${CELL_DEGREES}) * ${CELL_DEGREES}`;
  const rows = await queryRows<number[]>(
    table,
    `SELECT ${cell('origin_latitude')}, ${cell('origin_longitude')}, count(*) FROM ${table.view}
     WHERE origin_latitude IS NOT NULL GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2 LIMIT ${MAX_PLACES}`,
  );
  return rows.map(([latitude, longitude, trips]) => ({ name: '', latitude, longitude, trips }));
}
