import { ColumnPicker } from '../columns/column-picker.ts';
import { namesDuration } from '../columns/duration-unit.ts';
import { type PlaceColumns, pickPlaces } from '../columns/place-columns.ts';
import { WrongKindError } from '../input-error.ts';
import type { InputOptions } from '../input-options.ts';
import { columnHint, type RawColumn, type RawTable } from '../tables/raw-table.ts';
import { holdsDurations } from '../values/durations.ts';
import { holdsNumbers } from '../values/numbers.ts';
import { pickValidFrom } from './valid-from.ts';

interface RouteColumns {
  readonly origin: RawColumn;
  readonly destination: RawColumn;
  readonly distance: RawColumn;
  readonly duration: RawColumn | null;
  readonly validFrom: RawColumn | null;
}

export function findRouteColumns(table: RawTable, options: InputOptions): RouteColumns | WrongKindError {
  // A duration that the user named is the trips'. The same name here is still free to be the route's.
  const { duration: _ofTrips, ...given } = options.columns ?? {};
  const picker = new ColumnPicker(table, given);
  const validFrom = pickValidFrom(picker);
  const places = pickPlaces(picker);
  const keyOf = ({ station, name, zone }: PlaceColumns): RawColumn | null => station ?? name ?? zone;
  const [origin, destination] = [keyOf(places.origin), keyOf(places.destination)];
  const distance = picker.pick('route-distance', (name, column) => {
    const named = name.has('distance', 'metres', 'kilometres', 'miles', 'length') && !name.has('duration', 'time');
    return named && holdsNumbers(column) ? Number(name.has('distance')) - name.unknownWords : null;
  });
  const duration = picker.pick('route-duration', (name, column) => {
    const named = namesDuration(name) || name.has('time', 'duration');
    return named && holdsDurations(column)
      ? Number(name.has('duration')) + Number(holdsNumbers(column)) - name.unknownWords
      : null;
  });
  if (origin !== null && destination !== null && distance !== null)
    return { origin, destination, distance, duration, validFrom };
  const role = origin === null ? 'origin' : destination === null ? 'destination' : 'route-distance';
  const what = role.replace('route-', '');
  return new WrongKindError(
    table.name,
    `found no column for the routes' ${what}. Give --column ${role}=NAME. ${columnHint(table)}`,
  );
}
