import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { queryRows } from '../table/query-rows.ts';
import type { RiddenPair } from './missing-pairs.ts';

export const PAIR_COLUMNS = [
  'start_time',
  ...['origin', 'destination'].flatMap((end) => [end, `${end}_latitude`, `${end}_longitude`]),
];

/** The pairs in users' files. Stations move, so each stands where its latest trip found it. */
export async function tablePairs(table: EnrichedTable): Promise<RiddenPair[]> {
  const pairs = table.trips
    ? await queryRows<[string, string, number]>(
        table,
        `SELECT origin, destination, count(*) FROM ${table.view} WHERE origin IS NOT NULL AND destination IS NOT NULL GROUP BY 1, 2`,
      )
    : [];
  if (pairs.length === 0 && table.count > 0) {
    throw new TripcastError(
      'input',
      'No row is a trip between two stations or zone ids. Give files of such trips: a route table is keyed by their ids.',
    );
  }
  const end = (side: string): string =>
    `SELECT ${side} AS id, start_time, ${side}_latitude AS latitude, ${side}_longitude AS longitude FROM ${table.view}`;
  const places = await queryRows<[string, number, number]>(
    table,
    `SELECT id, spot.latitude, spot.longitude FROM (
       SELECT id, max({'time': coalesce(start_time, '-infinity'), 'latitude': latitude, 'longitude': longitude}) AS spot
       FROM (${end('origin')} UNION ALL ${end('destination')}) WHERE id IS NOT NULL AND latitude IS NOT NULL GROUP BY 1)`,
  );
  const points = new Map(places.map(([id, latitude, longitude]): [string, Point] => [id, { latitude, longitude }]));
  return pairs.map(([origin, destination, trips]) => ({
    origin,
    destination,
    trips,
    from: points.get(origin) ?? null,
    to: points.get(destination) ?? null,
  }));
}
