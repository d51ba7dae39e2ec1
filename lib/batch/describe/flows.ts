import { geodesicMetres } from '../../base/geo/geodesic.ts';
import { HOUR_BANDS, WEEKDAYS } from '../../base/time/bands.ts';
import { sqlText } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { queryRows } from '../table/query-rows.ts';
import type { Measure } from './measures.ts';
import type { BusyPlace, Places } from './places.ts';
import { seriate } from './seriation.ts';

export type Grid<Value> = readonly (readonly Value[])[];

/** Trips and their measures by two keys. */
export interface TripGrid {
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly trips: Grid<number>;
  readonly measured: readonly { readonly measure: Measure; readonly values: Grid<number | null> }[];
}

/** Origins as rows and destinations as columns, in the same seriated order. */
export interface Flows extends TripGrid {
  readonly kind: 'zones' | 'stations';
  /** How many places have trips; the grid holds the busiest. */
  readonly places: number;
  /** Trips between any two known places, those outside the grid included. */
  readonly total: number;
  readonly leaving: readonly number[];
  readonly arriving: readonly number[];
}

const MAX_SIDE = 30;

export function weekGrid(table: EnrichedTable, measures: readonly Measure[]): Promise<TripGrid> {
  return tripGrid(table, ['weekday', 'hour_band'], WEEKDAYS, HOUR_BANDS, measures);
}

export async function findFlows(
  table: EnrichedTable,
  places: Places,
  measures: readonly Measure[],
): Promise<Flows | null> {
  const kind = places.zones.length > 1 ? 'zones' : 'stations';
  if (places[kind].length < 2) return null;
  const [from, to] = kind === 'zones' ? ['origin_zone', 'destination_zone'] : ['origin', 'destination'];
  const busiest = places[kind].slice(0, MAX_SIDE);
  const keys = busiest.map(({ key }) => key);
  const grid = await tripGrid(table, [from, to], keys, keys, measures);
  const order = seriate(dissimilarities(busiest, grid.trips));
  const arrange = <Value>(values: Grid<Value>): Value[][] =>
    order.map((row) => order.map((column) => values[row][column]));
  const totals = async (column: string): Promise<Map<string, number>> => {
    const sql = `SELECT ${column}::VARCHAR, count(*) FROM ${table.view} WHERE ${from} IS NOT NULL AND ${to} IS NOT NULL GROUP BY 1`;
    return new Map(await queryRows<[string, number]>(table, sql));
  };
  const [leaving, arriving] = [await totals(from), await totals(to)];
  const names = order.map((place) => busiest[place].name);
  return {
    kind,
    places: places[kind].length,
    rows: names,
    columns: names,
    trips: arrange(grid.trips),
    measured: grid.measured.map(({ measure, values }) => ({ measure, values: arrange(values) })),
    total: [...leaving.values()].reduce((sum, trips) => sum + trips, 0),
    leaving: order.map((place) => leaving.get(keys[place]) ?? 0),
    arriving: order.map((place) => arriving.get(keys[place]) ?? 0),
  };
}

async function tripGrid(
  table: EnrichedTable,
  keys: readonly string[],
  rows: readonly string[],
  columns: readonly string[],
  measures: readonly Measure[],
): Promise<TripGrid> {
  const [rowKey, columnKey] = keys.map((key) => `${key}::VARCHAR`);
  const groups = await queryRows<[string, string, number, ...(number | null)[]]>(
    table,
    `SELECT ${[rowKey, columnKey, 'count(*)', ...measures.map(({ aggregate }) => aggregate)].join(', ')} FROM ${table.view}
     WHERE ${rowKey} IN (${rows.map(sqlText).join(', ')}) AND ${columnKey} IN (${columns.map(sqlText).join(', ')}) GROUP BY 1, 2`,
  );
  const cells = new Map(groups.map(([row, column, ...figures]) => [JSON.stringify([row, column]), figures]));
  const figures = rows.map((row) => columns.map((column) => cells.get(JSON.stringify([row, column]))));
  const measured = measures.map((measure, i) => ({
    measure,
    values: figures.map((row) => row.map((cell) => cell?.[i + 1] ?? null)),
  }));
  return {
    rows,
    columns,
    trips: figures.map((row) => row.map((cell) => cell?.[0] ?? 0)),
    measured: measured.filter(({ values }) => values.flat().some((value) => value !== null)),
  };
}

/** Places are alike if they are near, or, without coordinates, if their trips go to the same places. */
function dissimilarities(places: readonly BusyPlace[], trips: Grid<number>): number[][] {
  const points = places.flatMap(({ point }) => point ?? []);
  if (points.length === places.length) return points.map((from) => points.map((to) => geodesicMetres(from, to)));
  const profiles = trips.map((row, place) => {
    const exchanged = row.map((count, other) => count + trips[other][place]);
    const total = exchanged.reduce((sum, count) => sum + count, 0) || 1;
    return exchanged.map((count) => Math.sqrt(count / total));
  });
  return profiles.map((a) => profiles.map((b) => Math.hypot(...a.map((share, i) => share - b[i]))));
}
