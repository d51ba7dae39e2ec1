import { DecodeError } from '../codec.ts';
import { type Attributes, EVENT_TYPES, type EventType, NOWHERE, type PipelineEvent, type Place } from '../events.ts';
import { checkedEvent } from '../input-checks.ts';
import { isObject, JsonField } from './json-fields.ts';
import { type LocalZone, UTC } from './json-time.ts';

const ORIGIN = ['origin', 'from'];
const DESTINATION = ['destination', 'to'];
const DURATION = ['durationSeconds', 'duration_seconds', 'duration'];
const START_TIME = ['startTime', 'start_time', 'time'];
const END_TIME = ['endTime', 'end_time'];
const LIKE_ORIGIN = /^(ori|org|from|src|start|begin|pick.?up|depart)(?!.*(time|date|_at$|edat$))/i;
/** Such a type names an event, if not one of ours: `TripCancelled` is no start, whatever fields it has. */
const EVENT_WORD = /trip|reading|outcome|start|end(ed)?$|finish|cancel|reserv|update/;

/** An event from parsed JSON, as people write it: see docs/topics.md. Throws a DecodeError that names the field. */
export function eventFromJson(json: unknown, zone: LocalZone = UTC): PipelineEvent {
  const root = new JsonField('', json);
  const id = root.field('id').text() ?? root.field('id').missing();
  return checkedEvent(eventOf(root, id, zone));
}

function eventOf(root: JsonField, id: string, zone: LocalZone): PipelineEvent {
  const sequence = null;
  const type = typeOf(root);
  if (type === 'TripFinished') return { type, id, sequence, ...spanOf(root, zone), ...tripOf(root) };
  const time = root.field('time').time(zone) ?? root.field('time').missing();
  switch (type) {
    case 'TripStarted':
      return { type, id, time, sequence, ...tripOf(root) };
    case 'TripEnded': {
      const durationSeconds = root.field(...DURATION).number();
      return { type, id, time, sequence, durationSeconds, destination: placeOf(root.field(...DESTINATION)) };
    }
    case 'Reading':
      return { type, id, time, sequence, values: attributesOf(root.field('values')) ?? root.field('values').missing() };
    case 'ReadingOutcome':
      return { type, id, time, sequence, value: root.field('value').number() ?? root.field('value').missing() };
  }
}

function tripOf(root: JsonField) {
  const origin = placeOf(root.field(...ORIGIN)) ?? root.field('origin').missing();
  const destination = placeOf(root.field(...DESTINATION)) ?? NOWHERE;
  const attributes = attributesOf(root.field('attributes')) ?? {};
  // Producers may describe the vehicle in an object of their own, which was never a reason to refuse a trip.
  const vehicle = root.field('vehicle');
  const kind = typeof vehicle.value === 'string' || typeof vehicle.value === 'number' ? vehicle.text() : null;
  return { origin, destination, rider: root.field('rider').text(), vehicle: kind, attributes };
}

/** Any two of the start, the end and the duration give the third. */
function spanOf(root: JsonField, zone: LocalZone) {
  const [start, end] = [START_TIME, END_TIME].map((names) => root.field(...names).time(zone));
  const durationSeconds = root.field(...DURATION).number();
  const durationMs = Math.round((durationSeconds ?? Number.NaN) * 1000);
  const time = start ?? (end ?? Number.NaN) - durationMs;
  const endTime = end ?? time + durationMs;
  if (!Number.isNaN(time + endTime)) return { time, endTime, durationSeconds };
  const message = 'A finished trip needs two of "time" (its start), "endTime" and "durationSeconds".';
  throw new DecodeError('invalid_field', message);
}

/** A `type` that is none of ours may be the vehicle's. The other fields must then leave no doubt. */
function typeOf(root: JsonField): EventType {
  const field = root.field('type');
  const word = typeof field.value === 'string' ? field.value.replace(/^tripcast\.|[-_ ]/g, '').toLowerCase() : '';
  const type =
    EVENT_TYPES.find((each) => each.toLowerCase() === word) ?? (EVENT_WORD.test(word) ? null : evidentType(root));
  if (type !== null) return type;
  if (field.present) return field.refuse(`one of ${EVENT_TYPES.join(', ')}`);
  // A start whose origin is misnamed must not pass for an end.
  const stranger = Object.keys(root.value as object).find((name) => LIKE_ORIGIN.test(name));
  if (stranger === undefined) return 'TripEnded';
  throw new DecodeError(
    'invalid_field',
    `"type" is missing, and ${JSON.stringify(stranger.slice(0, 40))} does not tell it. ` +
      'A start has "origin", a reading "values", and its outcome "value".',
  );
}

function evidentType(root: JsonField): EventType | null {
  if (root.field(...ORIGIN).present)
    return root.field(...END_TIME, ...DURATION).present ? 'TripFinished' : 'TripStarted';
  if (root.field('values').present) return 'Reading';
  if (root.field(...DURATION).present) return 'TripEnded';
  if (Object.hasOwn(root.value as object, 'value')) return 'ReadingOutcome';
  const isEnd =
    root.field(...DESTINATION).present && !Object.keys(root.value as object).some((name) => LIKE_ORIGIN.test(name));
  return isEnd ? 'TripEnded' : null;
}

function placeOf(field: JsonField): Place | null {
  if (!field.present) return null;
  if (typeof field.value === 'string' || typeof field.value === 'number') {
    return { station: field.text(), zone: null, latitude: null, longitude: null };
  }
  if (!isObject(field.value)) return field.refuse('a station id, or an object such as {"latitude": …, "longitude": …}');
  const latitude = field.field('latitude', 'lat');
  const longitude = field.field('longitude', 'lon', 'lng');
  if (latitude.present !== longitude.present) (latitude.present ? longitude : latitude).missing();
  const station = field.field('station', 'stationId', 'station_id', 'id').text();
  const zone = field.field('zone', 'zoneId', 'zone_id').text();
  if (station === null && zone === null && !latitude.present) {
    throw new DecodeError('invalid_field', `"${field.path}" needs "station", "zone", or "latitude" and "longitude".`);
  }
  return { station, zone, latitude: latitude.number(), longitude: longitude.number() };
}

function attributesOf(field: JsonField): Attributes | null {
  if (!field.present) return null;
  if (!isObject(field.value)) return field.refuse('an object of numbers and texts');
  return Object.fromEntries(
    Object.keys(field.value).map((name) => {
      const attribute = field.field(name);
      const { value } = attribute;
      if (value === null || typeof value === 'number' || typeof value === 'string') return [name, value];
      return [name, typeof value === 'boolean' ? Number(value) : attribute.refuse('a number, a text or null')];
    }),
  );
}
