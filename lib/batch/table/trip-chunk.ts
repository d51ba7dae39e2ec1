import type { DuckDBDataChunk, DuckDBType } from '@duckdb/node-api';
import type { Place, TripStarted } from '../../../schemas/events.ts';
import { duckdb } from '../../input/tables/duckdb.ts';
import { fingerprintSql } from '../../input/tables/fingerprint.ts';
import { chunkNumbers } from './chunk-numbers.ts';

const PLACE_TYPES = ['DOUBLE', 'VARCHAR', 'VARCHAR', 'DOUBLE', 'DOUBLE'] as const;
const [TIME, ORIGIN, DESTINATION] = [0, 1, 1 + PLACE_TYPES.length];
const REMEMBERED_PLACES = 20_000;
const NO_ATTRIBUTES = {};

export const tripArgumentTypes = (): DuckDBType[] =>
  (['DOUBLE', ...PLACE_TYPES, ...PLACE_TYPES] as const).map((name) => duckdb()[name]);

const ENDS = ['_origin', '_destination'].map((end) => ({
  texts: [end, `${end}_zone`],
  numbers: [`${end}_latitude`, `${end}_longitude`],
}));

/** The input's columns that `tripArguments` reads, the time apart. */
export const PLACE_INPUTS = ENDS.flatMap(({ texts, numbers }) => [...texts, ...numbers]);

/** Each place comes after a fingerprint of it, so that one seen before need not be decoded. */
export function tripArguments(timeSql: string, sqlOf: (input: string) => string): string[] {
  const places = ENDS.flatMap((end) => {
    const [texts, numbers] = [end.texts.map(sqlOf), end.numbers.map(sqlOf)];
    return [fingerprintSql(texts, numbers), ...texts, ...numbers];
  });
  return [timeSql, ...places];
}

/** The values of `tripArguments`, for a few thousand trips. */
export class TripChunk {
  readonly times: Float64Array;
  readonly originPrints: Float64Array;
  readonly destinationPrints: Float64Array;
  readonly #chunk: DuckDBDataChunk;
  readonly #places: Map<number, Place>;

  /** `places` keeps decoded places by fingerprint, from one chunk to the next. */
  constructor(chunk: DuckDBDataChunk, places: Map<number, Place>) {
    this.#chunk = chunk;
    this.#places = places;
    this.times = chunkNumbers(chunk, TIME);
    this.originPrints = chunkNumbers(chunk, ORIGIN);
    this.destinationPrints = chunkNumbers(chunk, DESTINATION);
  }

  /** The trip without its rider and vehicle. */
  start(row: number): TripStarted {
    return {
      type: 'TripStarted',
      id: '',
      time: this.times[row],
      sequence: 0,
      origin: this.#place(ORIGIN, row, this.originPrints[row]),
      destination: this.#place(DESTINATION, row, this.destinationPrints[row]),
      rider: null,
      vehicle: null,
      attributes: NO_ATTRIBUTES,
    };
  }

  #place(column: number, row: number, print: number): Place {
    const known = this.#places.get(print);
    if (known !== undefined) return known;
    const place: Place = {
      station: this.#cell(column + 1, row),
      zone: this.#cell(column + 2, row),
      latitude: this.#cell(column + 3, row),
      longitude: this.#cell(column + 4, row),
    };
    if (this.#places.size >= REMEMBERED_PLACES) this.#places.clear();
    // Bare coordinates have no text to decode, and seldom come again.
    if (place.station !== null || place.zone !== null) this.#places.set(print, place);
    return place;
  }

  #cell<Value extends string | number>(column: number, row: number): Value | null {
    return this.#chunk.getColumnVector(column).getItem(row) as Value | null;
  }
}
