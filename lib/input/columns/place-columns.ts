import type { ColumnRole } from '../input-options.ts';
import type { RawColumn } from '../tables/raw-table.ts';
import { type CoordinateSource, holdsPoints, holdsRoutes } from '../values/coordinates.ts';
import { holdsNumbers, sampleNumbers } from '../values/numbers.ts';
import { median, shareOf } from '../values/sample-statistics.ts';
import type { ColumnPicker, Fit } from './column-picker.ts';
import type { NameMeaning, Side } from './name-meaning.ts';

/** The columns that tell one end of a trip or route. */
export interface PlaceColumns {
  readonly station: RawColumn | null;
  readonly name: RawColumn | null;
  readonly zone: RawColumn | null;
  readonly coordinates: CoordinateSource | null;
}

export function pickPlaces(picker: ColumnPicker): { origin: PlaceColumns; destination: PlaceColumns } {
  const route = picker.pick('route', (name, column) =>
    name.side === null && !name.has('other') && holdsRoutes(column) ? name.clarity : null,
  );
  const [origin, destination] = [pickPlace(picker, 'origin', 'start'), pickPlace(picker, 'destination', 'end')].map(
    (place, end): PlaceColumns => {
      const taken = route !== null && (place.coordinates === null || route === picker.given('route'));
      return taken ? { ...place, coordinates: { route, end: end as 0 | 1 } } : place;
    },
  );
  // An id on one side and a name on the other would never be the same station.
  const lopsided = (origin.station === null) !== (destination.station === null);
  if (!lopsided || origin.name === null || destination.name === null) return { origin, destination };
  return { origin: { ...origin, station: null }, destination: { ...destination, station: null } };
}

export function isPlace({ station, name, zone, coordinates }: PlaceColumns): boolean {
  return (station ?? name ?? zone ?? coordinates) !== null;
}

function pickPlace(picker: ColumnPicker, end: 'origin' | 'destination', side: Side): PlaceColumns {
  const coordinates = pickCoordinates(picker, `${end}-latitude`, `${end}-longitude`, (name) => name.side === side);
  const onSide =
    (suits: Fit): Fit =>
    (name, column) => {
      const score = name.side === side && canNamePlace(name, column) ? suits(name, column) : null;
      return score === null ? null : score + name.clarity;
    };
  const zoned = picker.given(`${end}-zone`) !== undefined;
  const station = zoned ? (picker.given(end) ?? null) : picker.pick(end, onSide(stationFit));
  const name = zoned ? (picker.given(`${end}-name`) ?? null) : picker.pick(`${end}-name`, onSide(nameFit));
  const zone = zoned || (station ?? name) === null ? picker.pick(`${end}-zone`, onSide(zoneFit)) : null;
  if (coordinates !== null || (station ?? name ?? zone) !== null) return { station, name, zone, coordinates };
  // With nothing better, any word for a place will do.
  const vague: Fit = (each) =>
    each.has('station', 'place') || (each.has('id') && each.has('start', 'end')) ? Number(each.has('id')) : null;
  return { station: picker.pick(end, onSide(vague)), name, zone, coordinates };
}

function canNamePlace(name: NameMeaning, column: RawColumn): boolean {
  if (name.has('other', 'time', 'latitude', 'longitude', 'x', 'y', 'duration', 'distance', 'kind', 'valid'))
    return false;
  const measured = shareOf(column.sample, (value) => /^\d+[-/.]\d+[-/.]\d+|^\d+:\d\d/.test(value)) > 0.5;
  return !measured && !holdsPoints(column);
}

/** The taxi commission's `PULocationID` is a zone, where a bike scheme's `start_location_id` is a station. */
function isTaxiLocation(name: NameMeaning): boolean {
  return name.has('place') && name.has('id') && name.words.some((word) => /^(pu|do|pickup|dropoff|drop)$/.test(word));
}

const stationFit: Fit = (name, column) => {
  if (name.has('name', 'zone') || isTaxiLocation(name)) return null;
  if (name.has('station')) {
    if (name.has('id')) return name.has('place') ? 7 : 8;
    return name.unknownWords === 0 && !name.has('place') ? 4 + Number(holdsNumbers(column)) : null;
  }
  if (name.unknownWords > 0 || name.has('trip', 'rider', 'member')) return null;
  if (name.has('id'))
    return name.has('start', 'end') ||
      name.words.includes('st') ||
      (name.words.length === 2 && name.words[0].length === 1)
      ? 3
      : null;
  // Such as `completed` and `locked`.
  const isFlag = shareOf(column.sample, (value) => /^([01]|true|false|yes|no)$/i.test(value)) === 1;
  return name.hasOnly('start', 'end', 'point') && !(isFlag && name.words[0]?.endsWith('ed')) ? 0 : null;
};

const nameFit: Fit = (name, column) => {
  if (name.has('zone', 'id', 'rider')) return null;
  if (name.has('name')) return name.has('station') ? 4 : name.unknownWords === 0 ? 2 : null;
  return name.has('station') && name.unknownWords === 0 && !name.has('place') && !holdsNumbers(column) ? 1 : null;
};

const zoneFit: Fit = (name, { sample }) => {
  if (!name.has('zone') && !isTaxiLocation(name)) return null;
  // Of census tracts and community areas, the one that is more often filled in.
  return (name.has('id') ? 2 : 0) - Number(name.has('name')) + sample.length / 1000;
};

export function pickCoordinates(
  picker: ColumnPicker,
  latitudeRole: ColumnRole,
  longitudeRole: ColumnRole,
  belongs: (name: NameMeaning) => boolean,
): CoordinateSource | null {
  const axisFit =
    (word: 'latitude' | 'longitude', letter: 'y' | 'x'): Fit =>
    (name, column) => {
      if (!belongs(name) || !name.has(word, letter) || !holdsNumbers(column)) return null;
      if (name.has(word)) return name.clarity + 5;
      // Projected metres go by the same letters.
      return Math.abs(median(sampleNumbers(picker.table, column))) <= 180 ? name.clarity : null;
    };
  const latitude = picker.pick(latitudeRole, axisFit('latitude', 'y'));
  const longitude = picker.pick(longitudeRole, axisFit('longitude', 'x'));
  if (latitude !== null && longitude !== null) return { latitude, longitude };
  const point = picker.pick(null, (name, column) => (belongs(name) && holdsPoints(column) ? name.clarity : null));
  return point === null ? null : { point };
}
