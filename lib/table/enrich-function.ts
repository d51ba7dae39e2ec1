import {
  DOUBLE,
  type DuckDBConnection,
  type DuckDBDataChunk,
  DuckDBScalarFunction,
  type DuckDBStructVector,
  type DuckDBVector,
  STRUCT,
  VARCHAR,
} from '@duckdb/node-api';
import type { Place, TripStarted } from '../../schemas/events.ts';
import type { Reference } from '../../schemas/reference.ts';
import { Enricher } from '../enrichment/enricher.ts';
import * as feature from '../examples/features.ts';
import { DEFAULT_SETTINGS } from '../settings/pipeline-settings.ts';

const FEATURE_FIELDS = {
  origin_latitude: feature.ORIGIN_LATITUDE,
  origin_longitude: feature.ORIGIN_LONGITUDE,
  destination_latitude: feature.DESTINATION_LATITUDE,
  destination_longitude: feature.DESTINATION_LONGITUDE,
  geodesic_m: feature.GEODESIC_METRES,
  route_m: feature.ROUTE_METRES,
  route_s: feature.ROUTE_SECONDS,
  round_trip: feature.ROUND_TRIP,
  rider: feature.RIDER,
};
const ZONE_FIELDS = ['origin_zone', 'destination_zone'] as const;
const FEATURE_POSITIONS = Object.values(FEATURE_FIELDS);

/** What the function gives, all as numbers with NaN for unknown. A zone is its place in `zoneNames`. */
export type EnrichedField = keyof typeof FEATURE_FIELDS | (typeof ZONE_FIELDS)[number];

const COORDINATE_INPUTS = ['_origin_latitude', '_origin_longitude', '_destination_latitude', '_destination_longitude'];
const TEXT_INPUTS = ['_origin', '_origin_zone', '_destination', '_destination_zone', '_rider'];
const REMEMBERED_TEXTS = 100_000;
const NO_ATTRIBUTES = {};

/**
 * Decoding a string or a null mask in JavaScript costs more than enriching the trip. So nulls travel as NaN, and each
 * text travels with a 52-bit hash of it, by which it is decoded only once.
 */
export function enrichCall({ stations, routes }: Reference): string {
  // Where nothing moves, a query that asks for no time need not parse any.
  const isDated = [...stations, ...routes].some(({ validFrom }) => validFrom !== 0);
  const coordinates = COORDINATE_INPUTS.map((name) => `coalesce(${name}, 'nan'::DOUBLE)`);
  const texts = TEXT_INPUTS.flatMap((name) => [name, `(hash(${name}) >> 12)::DOUBLE`]);
  return `enrich(${[isDated ? 'coalesce(_time, 0)' : '0', ...coordinates, ...texts].join(', ')})`;
}

export function zoneNames(reference: Reference): string[] {
  return [...new Set(reference.zones.map(({ name }) => name))];
}

/** Makes the stream's own enricher callable from SQL, through `enrichCall`. */
export function registerEnrichFunction(
  connection: DuckDBConnection,
  reference: Reference,
  onRows: (rows: number) => void,
): void {
  const enricher = new Enricher(DEFAULT_SETTINGS, reference);
  const zones = new Map(zoneNames(reference).map((name, index) => [name, index]));
  const texts = new Map<number, string | null>();
  const fields = [...Object.keys(FEATURE_FIELDS), ...ZONE_FIELDS];

  const mainFunction = (_: unknown, chunk: DuckDBDataChunk, output: DuckDBVector): void => {
    const trips = new TripChunk(chunk, texts);
    const columns = fields.map((_field, index) => (output as DuckDBStructVector).entryVectorAt(index));
    const [originZone, destinationZone] = columns.slice(FEATURE_POSITIONS.length);
    for (let row = 0, rows = chunk.rowCount; row < rows; row++) {
      const example = enricher.start(trips.start(row));
      const { features } = example;
      for (let i = 0; i < FEATURE_POSITIONS.length; i++) columns[i].setItem(row, features[FEATURE_POSITIONS[i]]);
      originZone.setItem(row, zones.get(example.originZone) ?? Number.NaN);
      destinationZone.setItem(row, zones.get(example.destinationZone) ?? Number.NaN);
    }
    output.flush();
    if (texts.size > REMEMBERED_TEXTS) texts.clear();
    onRows(chunk.rowCount);
  };
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'enrich',
      mainFunction,
      parameterTypes: [DOUBLE, ...COORDINATE_INPUTS.map(() => DOUBLE), ...TEXT_INPUTS.flatMap(() => [VARCHAR, DOUBLE])],
      returnType: STRUCT(Object.fromEntries(fields.map((name) => [name, DOUBLE]))),
      specialHandling: true,
      // Or DuckDB would copy the call into every filter that uses one of its fields.
      volatile: true,
    }),
  );
}

/** The arguments of `enrichCall`, for a few thousand trips. */
class TripChunk {
  readonly #vectors: readonly DuckDBVector[];
  readonly #texts: Map<number, string | null>;

  constructor(chunk: DuckDBDataChunk, texts: Map<number, string | null>) {
    this.#vectors = Array.from({ length: chunk.columnCount }, (_, column) => chunk.getColumnVector(column));
    this.#texts = texts;
  }

  start(row: number): TripStarted {
    return {
      type: 'TripStarted',
      id: '',
      time: this.#number(0, row),
      sequence: 0,
      origin: this.#place(0, row),
      destination: this.#place(1, row),
      rider: this.#text(4, row),
      attributes: NO_ATTRIBUTES,
    };
  }

  #place(end: number, row: number): Place {
    const latitude = this.#number(1 + 2 * end, row);
    const longitude = this.#number(2 + 2 * end, row);
    return {
      station: this.#text(2 * end, row),
      zone: this.#text(2 * end + 1, row),
      latitude: Number.isNaN(latitude) ? null : latitude,
      longitude: Number.isNaN(longitude) ? null : longitude,
    };
  }

  #number(column: number, row: number): number {
    return this.#vectors[column].getItem(row) as number;
  }

  #text(input: number, row: number): string | null {
    const column = 1 + COORDINATE_INPUTS.length + 2 * input;
    const hash = this.#number(column + 1, row);
    let text = this.#texts.get(hash);
    if (text === undefined) {
      text = this.#vectors[column].getItem(row) as string | null;
      this.#texts.set(hash, text);
    }
    return text;
  }
}
