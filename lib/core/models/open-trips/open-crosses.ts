import type { Features } from '../../../../schemas/examples.ts';
import { weekdayOf } from '../../../base/time/bands.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../features/features.ts';
import type { FeatureColumn } from '../../settings/model-settings.ts';
import type { Cross } from '../trips/crosses.ts';
import { BLOCKS, DISTRICTS, gridCell, join, originOf, stepsEast, stepsNorth } from '../trips/places.ts';

// In the order that `writeOpenKeys` fills. Stored models depend on the keys: a change needs a new parameter format.
const OPEN_CROSSES: readonly Cross[] = [
  { name: 'rider', priorCount: 10 },
  { name: 'origin', priorCount: 30 },
  { name: 'origin × rider', priorCount: 40 },
  { name: 'origin × rider × part of day', priorCount: 40 },
  { name: 'origin × rider × half hour', priorCount: 40 },
  { name: 'origin × rider × ten minutes', priorCount: 20 },
  { name: 'origin × date', priorCount: 300 },
  { name: 'part of day × rider', priorCount: 250 },
  { name: 'date', priorCount: 400 },
  { name: 'neighbourhood', priorCount: 60 },
  { name: 'neighbourhood × part of day', priorCount: 50 },
  { name: 'district × rider', priorCount: 15 },
];
/** A column of the user's own has two: alone and with the origin. A number is banded in steps of about 65% and 13%. */
const COLUMN_PRIOR_COUNTS = [20, 60];
const [WIDE_BANDS_PER_LOG, NARROW_BANDS_PER_LOG] = [2, 8];
// Grids, in cells to 16 km.
const NEIGHBOURHOODS = 16;

export function openCrossesFor(columns: readonly FeatureColumn[]): Cross[] {
  const own = columns.flatMap(({ name }) => COLUMN_PRIOR_COUNTS.map((priorCount) => ({ name, priorCount })));
  return [...OPEN_CROSSES, ...own];
}

/** The hash that the trip meets in each cross. Nothing here reads the destination. */
export function writeOpenKeys(features: Features, columns: readonly FeatureColumn[], keys: Int32Array): void {
  const origin = originOf(features, BLOCKS);
  const rider = features[TRIP.rider];
  const day = features[TRIP.day];
  const hour = features[TRIP.hour];
  const weekend = +(weekdayOf(day) > 4);
  const partOfDay = (((hour + 1) / 3) << 1) | weekend;
  const north = stepsNorth(features[TRIP.originLatitude]);
  const east = stepsEast(features[TRIP.originLongitude]);
  const neighbourhood = gridCell(north, east, NEIGHBOURHOODS);
  let cross = 0;
  const add = (place: number, detail: number): void => {
    keys[cross] = join(join(cross++, place), detail);
  };
  add(0, rider);
  add(origin, 0);
  add(origin, rider);
  add(origin, (partOfDay << 2) | rider);
  add(origin, ((hour * 2) << 3) | (weekend << 2) | rider);
  add(origin, ((hour * 6) << 3) | (weekend << 2) | rider);
  add(origin, day);
  add(partOfDay, rider);
  add(day, 0);
  add(neighbourhood, 0);
  add(neighbourhood, partOfDay);
  add(gridCell(north, east, DISTRICTS), rider);
  for (const [column, { kind }] of columns.entries()) {
    const value = features[TRIP_FEATURE_COUNT + column];
    add(0, kind === 'category' ? value | 0 : bandOf(value, NARROW_BANDS_PER_LOG));
    add(origin, kind === 'category' ? value | 0 : bandOf(value, WIDE_BANDS_PER_LOG));
  }
}

function bandOf(value: number, bandsPerLog: number): number {
  const sign = value > 0 ? 1 : value < 0 ? 2 : value === 0 ? 3 : 0;
  return (Math.floor(Math.log(Math.abs(value)) * bandsPerLog) << 2) | sign;
}
