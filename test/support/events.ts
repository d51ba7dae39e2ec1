import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { EventOrder } from '../../services/replay/event-order.ts';

export const NOON = Date.UTC(2021, 5, 7, 12);
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

export const place = (given) => ({
  station: null,
  zone: null,
  latitude: null,
  longitude: null,
  ...(typeof given === 'string' ? { station: given } : given),
});

export const station = (id, latitude, longitude, more = {}) => ({
  id,
  name: `Station ${id}`,
  latitude,
  longitude,
  validFrom: 0,
  observed: false,
  ...more,
});

export const started = (id, time, { origin = 'A', destination = 'B', ...more } = {}) => ({
  type: 'TripStarted',
  id,
  time,
  sequence: null,
  origin: place(origin),
  destination: place(destination),
  rider: null,
  vehicle: null,
  attributes: {},
  ...more,
});

export const ended = (id, time, more = {}) => ({
  type: 'TripEnded',
  id,
  time,
  sequence: null,
  durationSeconds: null,
  destination: null,
  ...more,
});

/** A small simulated city's reference data and rows. */
export async function cityRows(trips, seed = 7) {
  const city = new SimulatedCity({ seed, trips, stations: 30 });
  const rows = [];
  for await (const batch of city.history().rows({ firstSequence: 0, ids: true })) rows.push(...batch);
  return { reference: city.reference, rows };
}

export function eventsOf(rows) {
  const order = new EventOrder();
  return [...order.add(rows), ...order.drain()];
}
