import type { Place } from '../../../schemas/events.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { ColumnPicker } from '../columns/column-picker.ts';
import { NameMeaning, type Side, wordsOf } from '../columns/name-meaning.ts';
import { isPlace, type PlaceColumns, pickPlaces } from '../columns/place-columns.ts';
import type { ColumnRole, InputOptions } from '../input-options.ts';
import type { RawColumn } from '../tables/raw-table.ts';
import { describePlace } from '../trips/trip-layout.ts';
import { pointIn, typicalPosition } from '../values/coordinates.ts';
import { isNoStation, isOffStation } from '../values/placeholders.ts';
import { type RecordFields, withoutEnvelopes } from './record-fields.ts';
import { columnOf, STAND_INS, tableOf } from './record-table.ts';
import { numberIn } from './record-values.ts';

type Roles = Partial<Record<ColumnRole, string>>;

/** Of these columns only the names mean anything. */
export type PlaceFields = PlaceColumns;

const ENDS = { start: 'origin', end: 'destination' } as const;
const PARTS = ['', '-name', '-zone', '-latitude', '-longitude'] as const;
/** In records, these name the sender and the bike's lock far more often than a trip's ends. */
const NO_PLACE = /^(source|src|target|(smart )?lock( id| code| number)?)$/;

/**
 * In an event, a place that is named for neither end of the trip belongs to the event's own. The pickers go by names,
 * so such a field is shown to them under a name that tells the end faintly, and one that tells it clearly still wins.
 */
export function pickRecordPlaces(
  fields: RecordFields,
  columns: readonly RawColumn[],
  side: Side | null,
  written: NonNullable<InputOptions['columns']>,
): { origin: PlaceFields | null; destination: PlaceFields | null } {
  const given = side === null ? { ...written } : rolesInEvent(written, side);
  const shown = new Map<string, string>();
  for (const end of Object.values(ENDS)) {
    // A path may lead to a whole place, or to a point, as well as to a station's id.
    const path = given[end];
    if (!path) continue;
    const prefix = `${withoutEnvelopes(path)}.`;
    const parts = columns.filter(
      ({ name, sample }) => name.startsWith(prefix) || (name === path && sample[0] === STAND_INS.point),
    );
    for (const { name } of parts) shown.set(name, `${end} ${name.slice(prefix.length)}`);
    if (parts.length > 0) delete given[end];
  }
  const isGiven = (name: string): boolean => Object.values(given).includes(name);
  const real = new Map<RawColumn, RawColumn>();
  for (const column of columns) {
    const { name } = column;
    if (!isGiven(name) && (fields.text(name) === '' || NO_PLACE.test(wordsOf(name).join(' ')))) continue;
    const alias = shown.get(name) ?? (side === null || isGiven(name) ? name : nameInEvent(column, side));
    real.set({ ...column, name: alias }, column);
  }
  const places = pickPlaces(new ColumnPicker(tableOf([...real.keys()]), given));
  const named = <Parts extends object>(parts: Parts): Parts =>
    Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, real.get(part) ?? part])) as Parts;
  const [origin, destination] = [places.origin, places.destination].map((place) =>
    isPlace(place) ? { ...named(place), coordinates: place.coordinates && named(place.coordinates) } : null,
  );
  return { origin, destination };
}

/** A field that is given for both ends, or for one while its name tells none, is the place of the event's own end. */
function rolesInEvent(written: Roles, side: Side): Roles {
  const [own, other] = side === 'start' ? [ENDS.start, ENDS.end] : [ENDS.end, ENDS.start];
  const given = { ...written };
  for (const part of PARTS) {
    const path = given[`${other}${part}`];
    const same = path === given[`${own}${part}`];
    const lent = side === 'end' && given[`${own}${part}`] === undefined && new NameMeaning(path ?? '').side === null;
    if (!path || !(same || lent)) continue;
    given[`${own}${part}`] = path;
    delete given[`${other}${part}`];
  }
  return given;
}

function nameInEvent({ name, sample }: RawColumn, side: Side): string {
  const faintly = side === 'start' ? 'first' : 'last';
  const words = wordsOf(name).join(' ');
  if (/^stop( id)?$/.test(words)) return `${faintly} station id`;
  // Often a slot within a station, so it counts only where nothing else tells the place.
  if (/^dock( id)?$/.test(words)) return `${faintly} place id`;
  const meaning = new NameMeaning(name);
  const tellsPlace = meaning.has('station', 'place', 'zone', 'latitude', 'longitude', 'x', 'y', 'point');
  return meaning.side === null && (tellsPlace || sample[0] === STAND_INS.point) ? `${faintly} ${name}` : name;
}

/** Null where the fields hold nothing, or only a word for no station. */
export function placeIn(fields: RecordFields, from: PlaceFields | null): Place | null {
  if (from === null) return null;
  const [id, name, zone] = [from.station, from.name, from.zone].map((column) => fields.text(column?.name));
  const key = id || name;
  const station = key === '' || isNoStation(key) || isOffStation(name) ? null : canonicalId(key);
  const { latitude, longitude } = positionIn(fields, from.coordinates);
  const located = Number.isFinite(latitude + longitude);
  if (station === null && zone === '' && !located) return null;
  const position = located ? { latitude, longitude } : { latitude: null, longitude: null };
  return { station, zone: zone === '' ? null : canonicalId(zone), ...position };
}

function positionIn(fields: RecordFields, source: PlaceFields['coordinates']) {
  const filled = ({ name }: RawColumn): RawColumn => columnOf(name, fields.text(name));
  if (source === null) return { latitude: Number.NaN, longitude: Number.NaN };
  if ('point' in source) return pointIn(filled(source.point));
  if ('route' in source) return typicalPosition(tableOf([]), { ...source, route: filled(source.route) });
  const [latitude, longitude] = [source.latitude, source.longitude].map(({ name }) =>
    fields.text(name) === '' ? Number.NaN : (numberIn(fields.text(name)) ?? fields.refuse(name, 'a number')),
  );
  return { latitude, longitude };
}

/** For the note on what was understood. A point's order of axes is in its own text. */
export function describePlaceFields(fields: RecordFields, place: PlaceFields): string {
  const source = place.coordinates;
  if (source === null || !('point' in source)) return describePlace(place);
  return describePlace({
    ...place,
    coordinates: { point: columnOf(source.point.name, fields.text(source.point.name)) },
  });
}
