import type { Features } from '../../../../schemas/examples.ts';
import { weekdayOf } from '../../../base/time/bands.ts';
import type { ColumnSet } from '../../features/feature-buffer.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../features/features.ts';
import type { FeatureColumn } from '../../settings/model-settings.ts';
import { compassSector, DISTRICTS, gridCell, join, stepsEast, stepsNorth } from './places.ts';
import { type TripColumns, tripColumns } from './trip-columns.ts';

/** A family of weights, of which each trip meets one. */
export interface Cross {
  readonly name: string;
  /** How many trips it takes to outweigh the belief that a weight is 0. It sets the size of the first steps. */
  readonly priorCount: number;
}

// In the order that `writeKeys` fills. Stored models depend on the keys: a change needs a new parameter format.
const TRIP_CROSSES: readonly Cross[] = [
  { name: 'pair', priorCount: 10 },
  { name: 'pair × rider', priorCount: 35 },
  { name: 'pair × part of day', priorCount: 20 },
  { name: 'pair × rider × half hour', priorCount: 20 },
  { name: 'origin × rider', priorCount: 55 },
  { name: 'destination × rider', priorCount: 55 },
  { name: 'destination × part of day', priorCount: 60 },
  { name: 'overall pace', priorCount: 10 },
  { name: 'rider', priorCount: 2 },
  { name: 'distance', priorCount: 18 },
  { name: 'distance × rider', priorCount: 12 },
  { name: 'hour', priorCount: 130 },
  { name: 'part of day × rider', priorCount: 35 },
  { name: 'date', priorCount: 130 },
  { name: 'neighbourhood pair', priorCount: 28 },
  { name: 'district pair', priorCount: 16 },
  { name: 'district × part of day', priorCount: 36 },
  { name: 'bearing', priorCount: 30 },
  { name: 'district × bearing', priorCount: 30 },
  { name: 'midpoint × bearing', priorCount: 60 },
];
export const PAIR_CROSS = 0;

/** A number of unknown scale is banded three times, in steps of about 65%, 13% and 1.6%. */
const BANDS_PER_LOG = [2, 8, 64];
const COLUMN_PRIOR_COUNT = { category: 10, number: 60 };
// Grids, in cells to 16 km.
const MIDPOINTS = 22;
const NEIGHBOURHOODS = 16;

/** A column's exact value is met alone, with the origin and with the pair. So are all columns' values together. */
const PLACED_PRIOR_COUNTS = [100, 30, 15];
const JOINT_PRIOR_COUNTS = [15, 10, 5];
/** With the rider, the distance and the origin. */
const VEHICLE_CROSSES: readonly Cross[] = [5, 15, 150].map((priorCount) => ({ name: 'vehicle', priorCount }));

/** Those of model format 1. */
export function firstCrossesFor(columns: readonly FeatureColumn[]): Cross[] {
  const own = columns.flatMap(({ name, kind }) =>
    (kind === 'number' ? BANDS_PER_LOG : [0]).map(() => ({ name, priorCount: COLUMN_PRIOR_COUNT[kind] })),
  );
  return [...TRIP_CROSSES, ...own];
}

/** The vehicle's come last, as a trip that names none does not meet them. */
export function crossesFor(columns: readonly FeatureColumn[]): Cross[] {
  const names = columns.map(({ name }) => name);
  const placed = names.flatMap((name) => PLACED_PRIOR_COUNTS.map((priorCount) => ({ name, priorCount })));
  const joint =
    names.length < 2 ? [] : JOINT_PRIOR_COUNTS.map((priorCount) => ({ name: names.join(' × '), priorCount }));
  return [...firstCrossesFor(columns), ...placed, ...joint, ...VEHICLE_CROSSES];
}

/** Not yet scrambled. */
const keyOf = (cross: number, place: number, detail: number): number =>
  (Math.imul(place, 0x3c6ef373) + (detail << 5) + cross) | 0;
const scramble = (key: number): number => {
  const bits = Math.imul(key ^ (key >>> 16), 0x21f0aaad);
  return bits ^ (bits >>> 15);
};
const eitherWay = (from: number, to: number): number => (scramble(from) + scramble(to)) | 0;

export interface CrossColumns {
  readonly trips: TripColumns;
  /** Of `effortMetres`. */
  readonly logMetres: Float64Array;
  /** The hash of the weight that the trip meets in each cross: a run of `crosses` for each row. */
  readonly hashes: Int32Array;
  readonly crosses: number;
  /** How many of them the trip meets. */
  readonly met: Int32Array;
}

export const crossColumns: ColumnSet<CrossColumns> = {
  create(buffer) {
    const crosses = crossesFor(buffer.settings.features).length;
    return {
      trips: buffer.of(tripColumns),
      logMetres: buffer.doubles(),
      hashes: buffer.integers(crosses),
      crosses,
      met: buffer.integers(),
    };
  },
  derive(columns, row, features, settings) {
    const { hashes, crosses } = columns;
    const first = row * crosses;
    columns.logMetres[row] = Math.log(columns.trips.effortMetres[row]);
    writeKeys(features, columns, row);
    if (settings.features.length > 0) writeColumnKeys(features, settings.features, columns, row);
    const hasVehicle = !Number.isNaN(features[TRIP.vehicle]);
    if (hasVehicle) writeVehicleKeys(features, columns, row);
    const met = hasVehicle ? crosses : crosses - VEHICLE_CROSSES.length;
    columns.met[row] = met;
    for (let place = first; place < first + met; place++) hashes[place] = scramble(hashes[place]);
  },
};

function writeKeys(features: Features, columns: CrossColumns, row: number): void {
  const { hashes: keys, trips } = columns;
  const first = row * columns.crosses;
  const shape = trips.shape[row];
  const kind = trips.kind[row];
  const pair = trips.pair[row];
  const logMetres = columns.logMetres[row];
  const day = features[TRIP.day] | 0;
  const weekend = +(weekdayOf(day) > 4);
  const halfHour = (features[TRIP.hour] * 2) | 0;
  const hour = halfHour >> 1;
  const partOfDay = (((hour + 1) / 3) << 1) | weekend;
  const origin = trips.origin[row];
  const destination = trips.destination[row];
  keys[first] = keyOf(0, eitherWay(origin, destination), 0);
  keys[first + 1] = keyOf(1, pair, kind);
  keys[first + 2] = keyOf(2, pair, (((hour + 1) >> 2) << 1) | weekend);
  keys[first + 3] = keyOf(3, pair, (halfHour << 5) | (kind << 1) | weekend);
  keys[first + 4] = keyOf(4, origin, kind);
  keys[first + 5] = keyOf(5, destination, kind);
  keys[first + 6] = keyOf(6, destination, (partOfDay << 2) | shape);
  keys[first + 7] = keyOf(7, 0, 0);
  keys[first + 8] = keyOf(8, kind, +Number.isNaN(features[TRIP.routeMetres]));
  keys[first + 9] = keyOf(9, (logMetres * 5) | 0, shape);
  keys[first + 10] = keyOf(10, (logMetres * 2) | 0, kind);
  keys[first + 11] = keyOf(11, hour, weekend);
  keys[first + 12] = keyOf(12, partOfDay, kind);
  keys[first + 13] = keyOf(13, day, 0);
  writeAreaKeys(features, shape, partOfDay, keys, first);
}

/** Coarser places, through which a pair never seen borrows from its neighbours. */
function writeAreaKeys(features: Features, shape: number, partOfDay: number, keys: Int32Array, first: number): void {
  const fromNorth = stepsNorth(features[TRIP.originLatitude]);
  const fromEast = stepsEast(features[TRIP.originLongitude]);
  const toNorth = stepsNorth(features[TRIP.destinationLatitude]);
  const toEast = stepsEast(features[TRIP.destinationLongitude]);
  const district = gridCell(fromNorth, fromEast, DISTRICTS);
  const neighbourhood = gridCell(fromNorth, fromEast, NEIGHBOURHOODS);
  const midpoint = gridCell((fromNorth + toNorth) >> 1, (fromEast + toEast) >> 1, MIDPOINTS);
  const sector = compassSector(toNorth - fromNorth, toEast - fromEast);
  // The same for a bearing and its opposite.
  const axis = (((sector >> 1) ^ (sector >> 2)) & 2) | ((sector >> 1) & 1);
  keys[first + 14] = keyOf(14, eitherWay(neighbourhood, gridCell(toNorth, toEast, NEIGHBOURHOODS)), shape);
  keys[first + 15] = keyOf(15, eitherWay(district, gridCell(toNorth, toEast, DISTRICTS)), shape);
  keys[first + 16] = keyOf(16, district, partOfDay);
  keys[first + 17] = keyOf(17, sector, shape);
  keys[first + 18] = keyOf(18, district, ((sector >> 1) << 2) | shape);
  keys[first + 19] = keyOf(19, midpoint, (axis << 2) | shape);
}

/** The same for the columns that the user opted into. */
function writeColumnKeys(features: Features, columns: readonly FeatureColumn[], into: CrossColumns, row: number): void {
  const { hashes: keys, trips } = into;
  const first = row * into.crosses;
  let cross = TRIP_CROSSES.length;
  for (let column = 0; column < columns.length; column++) {
    const value = features[TRIP_FEATURE_COUNT + column];
    if (columns[column].kind === 'category') {
      keys[first + cross] = keyOf(31, value | 0, cross++);
      continue;
    }
    const log = Math.log(Math.abs(value));
    const sign = value > 0 ? 1 : value < 0 ? 2 : value === 0 ? 3 : 0;
    for (const bands of BANDS_PER_LOG) keys[first + cross] = keyOf(31, (Math.floor(log * bands) << 2) | sign, cross++);
  }
  const origin = trips.origin[row];
  const pair = eitherWay(origin, trips.destination[row]);
  const writePlaced = (key: number): void => {
    keys[first + cross++] = key;
    keys[first + cross++] = join(key, origin);
    keys[first + cross++] = join(key + 1, pair);
  };
  let joint = 0;
  for (let column = 0; column < columns.length; column++) {
    const key = join(column + 1, nameOf(features[TRIP_FEATURE_COUNT + column]));
    writePlaced(key);
    joint = join(joint, key);
  }
  if (columns.length > 1) writePlaced(joint);
}

/** A whole number, such as a year of birth or a category's hash, stands for itself. Another stands for its band. */
function nameOf(value: number): number {
  if (Number.isInteger(value)) return value | 0;
  return join(Math.floor(Math.log(Math.abs(value)) * BANDS_PER_LOG[0]) | 0, Math.sign(value) || 2);
}

function writeVehicleKeys(features: Features, { hashes: keys, crosses, trips, logMetres }: CrossColumns, row: number) {
  const first = (row + 1) * crosses - VEHICLE_CROSSES.length;
  const vehicle = features[TRIP.vehicle] | 0;
  keys[first] = keyOf(20, vehicle, trips.kind[row]);
  keys[first + 1] = keyOf(21, vehicle, (((logMetres[row] * 2) | 0) << 2) | trips.shape[row]);
  keys[first + 2] = keyOf(22, join(vehicle, trips.origin[row]), 0);
}
