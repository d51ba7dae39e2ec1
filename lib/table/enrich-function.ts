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
import { TimeZone } from '../calendar/time-zone.ts';
import { Enricher } from '../enrichment/enricher.ts';
import * as feature from '../examples/features.ts';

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
const OTHER_FIELDS = ['origin_zone', 'destination_zone', 'start_clock', 'end_clock'] as const;
const FEATURE_POSITIONS = Object.values(FEATURE_FIELDS);

/** What the function gives, all as numbers with NaN for unknown. A zone is its place in `zoneNames`; a clock is local ms. */
export type EnrichedField = keyof typeof FEATURE_FIELDS | (typeof OTHER_FIELDS)[number];

const NUMBER_INPUTS = [
  '_time',
  '_duration',
  '_origin_latitude',
  '_origin_longitude',
  '_destination_latitude',
  '_destination_longitude',
];
const TEXT_INPUTS = ['_origin', '_origin_zone', '_destination', '_destination_zone', '_rider'];
const REMEMBERED_TEXTS = 100_000;
const NO_ATTRIBUTES = {};

/**
 * Decoding a string or a null mask in JavaScript costs more than enriching the trip. So nulls travel as NaN, and each
 * text travels with a 52-bit hash of it, by which it is decoded only once.
 */
export const ENRICH_CALL = `enrich(${[
  ...NUMBER_INPUTS.map((name) => `coalesce(${name}, 'nan'::DOUBLE)`),
  ...TEXT_INPUTS.flatMap((name) => [`${name}`, `(hash(${name}) >> 12)::DOUBLE`]),
].join(', ')})`;

export function zoneNames(reference: Reference): string[] {
  return [...new Set(reference.zones.map(({ name }) => name))];
}

/** Makes the stream's own enricher callable from SQL, as ENRICH_CALL. */
export function registerEnrichFunction(
  connection: DuckDBConnection,
  { reference, timezone, onRows }: { reference: Reference; timezone: string; onRows: (rows: number) => void },
): void {
  const enricher = new Enricher({ target: null, timezone, features: [] }, reference);
  const clock = new TimeZone(timezone);
  const zones = new Map(zoneNames(reference).map((name, index) => [name, index]));
  const texts = new Map<number, string | null>();
  const fields = [...Object.keys(FEATURE_FIELDS), ...OTHER_FIELDS];
  const localMs = (time: number): number => (Math.abs(time) < 1e14 ? time + clock.offsetMs(time) : Number.NaN);

  const mainFunction = (_: unknown, chunk: DuckDBDataChunk, output: DuckDBVector): void => {
    const trips = new TripChunk(chunk, texts);
    const columns = fields.map((_field, index) => (output as DuckDBStructVector).entryVectorAt(index));
    const [originZone, destinationZone, startClock, endClock] = columns.slice(FEATURE_POSITIONS.length);
    for (let row = 0, rows = chunk.rowCount; row < rows; row++) {
      const example = enricher.start(trips.start(row));
      for (let i = 0; i < FEATURE_POSITIONS.length; i++)
        columns[i].setItem(row, example.features[FEATURE_POSITIONS[i]]);
      originZone.setItem(row, zones.get(example.originZone) ?? Number.NaN);
      destinationZone.setItem(row, zones.get(example.destinationZone) ?? Number.NaN);
      startClock.setItem(row, localMs(trips.time(row)));
      endClock.setItem(row, localMs(trips.time(row) + 1000 * trips.durationSeconds(row)));
    }
    output.flush();
    if (texts.size > REMEMBERED_TEXTS) texts.clear();
    onRows(chunk.rowCount);
  };
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'enrich',
      mainFunction,
      parameterTypes: [...NUMBER_INPUTS.map(() => DOUBLE), ...TEXT_INPUTS.flatMap(() => [VARCHAR, DOUBLE])],
      returnType: STRUCT(Object.fromEntries(fields.map((name) => [name, DOUBLE]))),
      specialHandling: true,
      // Or DuckDB would copy the call into every filter that uses one of its fields.
      volatile: true,
    }),
  );
}

/** The arguments of ENRICH_CALL, for a few thousand trips. */
class TripChunk {
  readonly #vectors: readonly DuckDBVector[];
  readonly #texts: Map<number, string | null>;

  constructor(chunk: DuckDBDataChunk, texts: Map<number, string | null>) {
    this.#vectors = Array.from({ length: chunk.columnCount }, (_, column) => chunk.getColumnVector(column));
    this.#texts = texts;
  }

  time(row: number): number {
    return this.#number(0, row);
  }

  durationSeconds(row: number): number {
    return this.#number(1, row);
  }

  start(row: number): TripStarted {
    return {
      type: 'TripStarted',
      id: '',
      // A trip with no start time still has places.
      time: this.time(row) || 0,
      sequence: 0,
      origin: this.#place(0, row),
      destination: this.#place(1, row),
      rider: this.#text(4, row),
      attributes: NO_ATTRIBUTES,
    };
  }

  #place(end: number, row: number): Place {
    const latitude = this.#number(2 + 2 * end, row);
    const longitude = this.#number(3 + 2 * end, row);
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
    const column = NUMBER_INPUTS.length + 2 * input;
    const hash = this.#number(column + 1, row);
    let text = this.#texts.get(hash);
    if (text === undefined) {
      text = this.#vectors[column].getItem(row) as string | null;
      this.#texts.set(hash, text);
    }
    return text;
  }
}
