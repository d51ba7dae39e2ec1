import type { DuckDBConnection, DuckDBDataChunk, DuckDBStructVector, DuckDBVector } from '@duckdb/node-api';
import type { Place, TripStarted } from '../../../schemas/events.ts';
import type { Reference } from '../../../schemas/reference.ts';
import { Enricher } from '../../core/enrichment/enricher.ts';
import { TRIP } from '../../core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../core/settings/pipeline-settings.ts';
import { duckdb } from '../../input/tables/duckdb.ts';
import { ReferencePeriods } from './reference-periods.ts';
import { ResultCache } from './result-cache.ts';
import { PLACE_INPUTS, TripChunk, tripArguments, tripArgumentTypes } from './trip-chunk.ts';

const FEATURE_FIELDS = {
  origin_latitude: TRIP.originLatitude,
  origin_longitude: TRIP.originLongitude,
  destination_latitude: TRIP.destinationLatitude,
  destination_longitude: TRIP.destinationLongitude,
  geodesic_m: TRIP.geodesicMetres,
  route_m: TRIP.routeMetres,
  route_s: TRIP.routeSeconds,
  round_trip: TRIP.roundTrip,
};
const ZONE_FIELDS = ['origin_zone', 'destination_zone'] as const;
const FEATURE_POSITIONS = Object.values(FEATURE_FIELDS);
const FIELDS = [...Object.keys(FEATURE_FIELDS), ...ZONE_FIELDS];

/** What the function gives, all as numbers with NaN for unknown. A zone is its place in `zoneNames`. */
export type EnrichedField = keyof typeof FEATURE_FIELDS | (typeof ZONE_FIELDS)[number];

export interface EnrichCall {
  /** The input's columns that it reads. */
  readonly inputs: readonly string[];
  sql(sqlOf: (input: string) => string): string;
}

/** Every pair of 700 stations, in 54 MB. */
const CACHED_PAIRS = 2 ** 19;

export function zoneNames(reference: Reference): string[] {
  return [...new Set(reference.zones.map(({ name }) => name))];
}

/** Makes the stream's own enricher callable from SQL, and gives the call. It is asked once per pair and period. */
export function registerEnrichFunction(
  connection: DuckDBConnection,
  reference: Reference,
  onRows: (rows: number) => void,
): EnrichCall {
  const periods = new ReferencePeriods(reference);
  const writePairs = pairWriter(reference, periods);
  const places = new Map<number, Place>();

  const mainFunction = (_: unknown, chunk: DuckDBDataChunk, output: DuckDBVector): void => {
    const columns = FIELDS.map((_field, index) => (output as DuckDBStructVector).entryVectorAt(index));
    writePairs(new TripChunk(chunk, places), columns);
    output.flush();
    onRows(chunk.rowCount);
  };
  const { DOUBLE, DuckDBScalarFunction, STRUCT } = duckdb();
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'enrich',
      mainFunction,
      parameterTypes: tripArgumentTypes(),
      returnType: STRUCT(Object.fromEntries(FIELDS.map((name) => [name, DOUBLE]))),
      specialHandling: true,
      // Or DuckDB would copy the call into every filter that uses one of its fields.
      volatile: true,
    }),
  );
  // Where nothing moves, a query that asks for no time need not parse any.
  const isDated = periods.count > 1;
  return {
    sql: (sqlOf) => `enrich(${tripArguments(isDated ? `coalesce(${sqlOf('_time')}, 0)` : '0', sqlOf).join(', ')})`,
    inputs: isDated ? ['_time', ...PLACE_INPUTS] : PLACE_INPUTS,
  };
}

/** Fills a column for each of `FIELDS`. */
function pairWriter(
  reference: Reference,
  periods: ReferencePeriods,
): (trips: TripChunk, columns: DuckDBVector[]) => void {
  const enricher = new Enricher(DEFAULT_SETTINGS, reference);
  const zones = new Map(zoneNames(reference).map((name, index) => [name, index]));
  const cache = new ResultCache(CACHED_PAIRS, FIELDS.length);
  const fieldsOf = (trip: TripStarted): number[] => {
    const { features, originZone, destinationZone } = enricher.start(trip);
    const fields: number[] = [];
    for (const position of FEATURE_POSITIONS) fields.push(features[position]);
    fields.push(zones.get(originZone) ?? Number.NaN, zones.get(destinationZone) ?? Number.NaN);
    return fields;
  };
  return (trips, columns) => {
    const { times, originPrints, destinationPrints } = trips;
    // In each period, an origin counts as another.
    const origins = originPrints.slice();
    for (let row = 0; row < origins.length; row++) origins[row] += periods.at(times[row]);
    const entries = cache.lookUp(origins, destinationPrints, (row) => fieldsOf(trips.start(row)));
    for (const [position, column] of columns.entries()) cache.read(entries, position, column);
  };
}
