import type { Place, TripStarted } from '../../../schemas/events.ts';
import { JsonField } from '../../../schemas/json/json-fields.ts';
import type { LocalZone } from '../../../schemas/json/json-time.ts';
import { LIMITS } from '../../../schemas/limits.ts';

const PLAIN_WORD = /^[\w.-]{1,64}$/;
const NO_ATTRIBUTES = {};

/**
 * The usual question, two station ids and perhaps a rider, a vehicle and a time, as the event that `eventFromJson` would make;
 * null for any other. That general reader takes as long as the prediction itself.
 */
export function plainTrip(fields: Readonly<Record<string, unknown>>, id: string, zone: LocalZone): TripStarted | null {
  for (const name in fields) {
    if (name !== 'from' && name !== 'to' && name !== 'rider' && name !== 'vehicle' && name !== 'time') return null;
  }
  const { from, to, rider = null, vehicle = null } = fields;
  if (!isPlain(from) || !isPlain(to) || !(rider === null || isPlain(rider))) return null;
  if (!(vehicle === null || isPlain(vehicle))) return null;
  const time = fields.time === undefined ? Date.now() : new JsonField('time', fields.time).time(zone);
  if (time === null || !(time >= 0 && time <= LIMITS.latestTime)) return null;
  const [origin, destination] = [station(from), station(to)];
  return {
    type: 'TripStarted',
    id,
    time,
    sequence: null,
    origin,
    destination,
    rider,
    vehicle,
    attributes: NO_ATTRIBUTES,
  };
}

function isPlain(value: unknown): value is string {
  return typeof value === 'string' && PLAIN_WORD.test(value);
}

function station(id: string): Place {
  return { station: id, zone: null, latitude: null, longitude: null };
}
