import { ColumnPicker, type Fit } from '../columns/column-picker.ts';
import { isIndexColumn } from '../columns/id-column.ts';
import type { NameMeaning } from '../columns/name-meaning.ts';
import { pickCoordinates } from '../columns/place-columns.ts';
import { WrongKindError } from '../input-error.ts';
import type { InputOptions } from '../input-options.ts';
import { columnHint, type RawColumn, type RawTable } from '../tables/raw-table.ts';
import type { CoordinateSource } from '../values/coordinates.ts';
import { holdsNumbers } from '../values/numbers.ts';
import { pickValidFrom } from './valid-from.ts';

const MOST_KEYS = 8;

export interface StationColumns {
  /** What trips may call a station by, the likeliest first. */
  readonly keys: readonly RawColumn[];
  readonly name: RawColumn | null;
  readonly coordinates: CoordinateSource;
  readonly validFrom: RawColumn | null;
}

/** With `anyEnd`, coordinates may be named for one end of a trip, as in a table that was made to be joined to it. */
export function findStationColumns(
  table: RawTable,
  options: InputOptions,
  anyEnd = true,
): StationColumns | WrongKindError {
  const columns = table.columns.filter(
    (column, position, all) => column.name === 'x' || !isIndexColumn(column, position, all),
  );
  const picker = new ColumnPicker({ ...table, columns }, options.columns);
  const pickWhere = (belongs: (name: NameMeaning) => boolean) =>
    pickCoordinates(picker, 'latitude', 'longitude', belongs);
  const ends = anyEnd ? (['start', 'end'] as const) : [];
  const own = pickWhere((name) => !name.has('start', 'end'));
  const ofEnds = own === null ? ends.flatMap((end) => pickWhere((name) => name.side === end) ?? []) : [];
  const coordinates = ofEnds.length === 1 ? ofEnds[0] : own;
  const validFrom = pickValidFrom(picker);
  const [name = null] = picker.ranked('station-name', nameFit);
  const keys = picker.ranked('station', keyFit).slice(0, MOST_KEYS);
  if (keys.length === 0 && name !== null) keys.push(name);
  if (coordinates !== null && keys.length > 0) return { keys, name, coordinates, validFrom };
  const [what, flags] =
    coordinates === null
      ? ['latitude and longitude in degrees', '--column latitude=NAME --column longitude=NAME']
      : ['ids or names', '--column station=NAME'];
  return new WrongKindError(
    table.name,
    `found no column for the stations' ${what}. Give ${flags}. ${columnHint(table)}`,
  );
}

const isOfStation = (name: NameMeaning): boolean => !name.has('time', 'zone', 'kind', 'rider', 'trip');

const keyFit: Fit = (name, column) => {
  if (!isOfStation(name)) return null;
  const distinct = new Set(column.sample).size / Math.max(1, column.sample.length);
  if (name.has('other') && distinct < 0.9) return null;
  const doubt = name.unknownWords + (name.has('other') ? 2 : 0) + 4 * (1 - distinct);
  if (name.has('id')) return 8 + Number(name.has('station')) - doubt;
  if (name.hasOnly('station')) return (holdsNumbers(column) ? 8 : 3) - doubt;
  if (name.has('name')) return 3 - doubt;
  // Any column that tells the stations apart may be the one that the trips use.
  return distinct > 0.9 ? -doubt : null;
};

const nameFit: Fit = (name, column) => {
  if (!isOfStation(name) || name.has('other', 'id') || holdsNumbers(column)) return null;
  if (name.has('name')) return 2 + Number(name.words.includes('name')) - name.unknownWords;
  return name.hasOnly('station', 'place') ? Number(name.has('station')) : null;
};
