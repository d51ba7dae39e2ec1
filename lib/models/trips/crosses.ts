import type { Features } from '../../../schemas/examples.ts';
import { weekdayOf } from '../../calendar/bands.ts';
import * as at from '../../examples/features.ts';
import type { FeatureColumn } from '../../settings/pipeline-settings.ts';
import { cellAt, compassSector, gridCell, join, stepsEast, stepsNorth } from './places.ts';
import { kindOf, shapeOf } from './trip-kind.ts';

/** A family of weights, of which each trip meets one. */
export interface Cross {
  readonly name: string;
  /** How many trips it takes to outweigh the belief that a weight is 0. It sets the size of the first steps. */
  readonly doubt: number;
}

// In the order that `writeKeys` fills. Stored models depend on the keys: a change needs a new parameter format.
const TRIP_CROSSES: readonly Cross[] = [
  { name: 'pair', doubt: 10 },
  { name: 'pair × rider', doubt: 35 },
  { name: 'pair × part of day', doubt: 20 },
  { name: 'pair × rider × half hour', doubt: 20 },
  { name: 'origin × rider', doubt: 55 },
  { name: 'destination × rider', doubt: 55 },
  { name: 'destination × part of day', doubt: 60 },
  { name: 'overall pace', doubt: 10 },
  { name: 'rider', doubt: 2 },
  { name: 'distance', doubt: 18 },
  { name: 'distance × rider', doubt: 12 },
  { name: 'hour', doubt: 130 },
  { name: 'part of day × rider', doubt: 35 },
  { name: 'date', doubt: 130 },
  { name: 'neighbourhood pair', doubt: 28 },
  { name: 'district pair', doubt: 16 },
  { name: 'district × part of day', doubt: 36 },
  { name: 'bearing', doubt: 30 },
  { name: 'district × bearing', doubt: 30 },
  { name: 'midpoint × bearing', doubt: 60 },
];
export const PAIR_CROSS = 0;

/** A number of unknown scale is banded three times, in steps of about 65%, 13% and 1.6%. */
const BANDS_PER_LOG = [2, 8, 64];
const COLUMN_DOUBT = { category: 10, number: 60 };
// Grids, in cells to 16 km.
const BLOCKS = 53;
const MIDPOINTS = 22;
const NEIGHBOURHOODS = 16;
const DISTRICTS = 6;

export function crossesFor(columns: readonly FeatureColumn[]): Cross[] {
  const own = columns.flatMap(({ name, kind }) =>
    (kind === 'number' ? BANDS_PER_LOG : [0]).map(() => ({ name, doubt: COLUMN_DOUBT[kind] })),
  );
  return [...TRIP_CROSSES, ...own];
}

/** The station or zone, or else the block that holds the point. */
export function originKey(features: Features): number {
  const key = features[at.ORIGIN_KEY] | 0;
  return key || cellAt(features, at.ORIGIN_LATITUDE, BLOCKS);
}

export function destinationKey(features: Features): number {
  const key = features[at.DESTINATION_KEY] | 0;
  return key || cellAt(features, at.DESTINATION_LATITUDE, BLOCKS);
}

/** Not yet scrambled. */
const keyOf = (cross: number, place: number, detail: number): number =>
  (Math.imul(place, 0x3c6ef373) + (detail << 5) + cross) | 0;
const scramble = (key: number): number => {
  const bits = Math.imul(key ^ (key >>> 16), 0x21f0aaad);
  return bits ^ (bits >>> 15);
};
const eitherWay = (from: number, to: number): number => (scramble(from) + scramble(to)) | 0;

/** Writes the hash of the weight that a trip meets in each cross. */
export function hashCrosses(
  features: Features,
  logMetres: number,
  columns: readonly FeatureColumn[],
  hashes: Int32Array,
): void {
  writeKeys(features, logMetres, hashes);
  if (columns.length > 0) writeColumnKeys(features, columns, hashes);
  for (let cross = 0; cross < hashes.length; cross++) hashes[cross] = scramble(hashes[cross]);
}

function writeKeys(features: Features, logMetres: number, keys: Int32Array): void {
  const shape = shapeOf(features);
  const kind = kindOf(features);
  const day = features[at.DAY] | 0;
  const weekend = +(weekdayOf(day) > 4);
  const halfHour = (features[at.HOUR] * 2) | 0;
  const hour = halfHour >> 1;
  const partOfDay = (((hour + 1) / 3) << 1) | weekend;
  const origin = originKey(features);
  const destination = destinationKey(features);
  const pair = join(origin, destination);
  keys[0] = keyOf(0, eitherWay(origin, destination), 0);
  keys[1] = keyOf(1, pair, kind);
  keys[2] = keyOf(2, pair, (((hour + 1) >> 2) << 1) | weekend);
  keys[3] = keyOf(3, pair, (halfHour << 5) | (kind << 1) | weekend);
  keys[4] = keyOf(4, origin, kind);
  keys[5] = keyOf(5, destination, kind);
  keys[6] = keyOf(6, destination, (partOfDay << 2) | shape);
  keys[7] = keyOf(7, 0, 0);
  keys[8] = keyOf(8, kind, +Number.isNaN(features[at.ROUTE_METRES]));
  keys[9] = keyOf(9, (logMetres * 5) | 0, shape);
  keys[10] = keyOf(10, (logMetres * 2) | 0, kind);
  keys[11] = keyOf(11, hour, weekend);
  keys[12] = keyOf(12, partOfDay, kind);
  keys[13] = keyOf(13, day, 0);
  writeAreaKeys(features, shape, partOfDay, keys);
}

/** Coarser places, through which a pair never seen borrows from its neighbours. */
function writeAreaKeys(features: Features, shape: number, partOfDay: number, keys: Int32Array): void {
  const fromNorth = stepsNorth(features[at.ORIGIN_LATITUDE]);
  const fromEast = stepsEast(features[at.ORIGIN_LONGITUDE]);
  const toNorth = stepsNorth(features[at.DESTINATION_LATITUDE]);
  const toEast = stepsEast(features[at.DESTINATION_LONGITUDE]);
  const district = gridCell(fromNorth, fromEast, DISTRICTS);
  const neighbourhood = gridCell(fromNorth, fromEast, NEIGHBOURHOODS);
  const midpoint = gridCell((fromNorth + toNorth) >> 1, (fromEast + toEast) >> 1, MIDPOINTS);
  const sector = compassSector(toNorth - fromNorth, toEast - fromEast);
  // The same for a bearing and its opposite.
  const axis = (((sector >> 1) ^ (sector >> 2)) & 2) | ((sector >> 1) & 1);
  keys[14] = keyOf(14, eitherWay(neighbourhood, gridCell(toNorth, toEast, NEIGHBOURHOODS)), shape);
  keys[15] = keyOf(15, eitherWay(district, gridCell(toNorth, toEast, DISTRICTS)), shape);
  keys[16] = keyOf(16, district, partOfDay);
  keys[17] = keyOf(17, sector, shape);
  keys[18] = keyOf(18, district, ((sector >> 1) << 2) | shape);
  keys[19] = keyOf(19, midpoint, (axis << 2) | shape);
}

/** The same for the columns that the user opted into. */
function writeColumnKeys(features: Features, columns: readonly FeatureColumn[], keys: Int32Array): void {
  let cross = TRIP_CROSSES.length;
  for (let column = 0; column < columns.length; column++) {
    const value = features[at.TRIP_FEATURE_COUNT + column];
    if (columns[column].kind === 'category') {
      keys[cross] = keyOf(31, value | 0, cross++);
      continue;
    }
    const log = Math.log(Math.abs(value));
    const sign = value > 0 ? 1 : value < 0 ? 2 : value === 0 ? 3 : 0;
    for (const bands of BANDS_PER_LOG) keys[cross] = keyOf(31, (Math.floor(log * bands) << 2) | sign, cross++);
  }
}
