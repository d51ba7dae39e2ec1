import { openInput } from '../../../lib/input/open-input.ts';
import { openTable } from '../../../lib/input/open-table.ts';

const at = (text) => Date.parse(`${text}Z`);

/** Invented trips, in order. One runs over midnight, and one is on a day that cannot be a month. */
export const TRIPS = [
  { time: at('2021-03-04T08:05:10'), seconds: 425, from: '81', to: '7261', rider: 'member' },
  { time: at('2021-03-04T13:30:00'), seconds: 1230, from: '7261', to: '9', rider: 'casual' },
  { time: at('2021-03-04T23:55:30'), seconds: 610, from: '9', to: '81', rider: 'member' },
  { time: at('2021-03-14T00:20:45'), seconds: 3725, from: '81', to: '81', rider: 'casual' },
  { time: at('2021-03-14T12:00:05'), seconds: 95, from: '9', to: '7261', rider: 'member' },
];

export const STATIONS = {
  81: { name: 'Église & Mill', latitude: 48.5125, longitude: 2.25 },
  7261: { name: 'Old Harbour', latitude: 48.52, longitude: 2.2625 },
  9: { name: 'North Gate', latitude: 48.5375, longitude: 2.275 },
};

export const HEADER = ['start_time', 'end_time', 'duration', 'start_station_id', 'end_station_id', 'user_type'];

export const endOf = (trip) => trip.time + trip.seconds * 1000;
export const iso = (time) => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

/** Writes a time by a pattern of YYYY, YY, MM, M, DD, D, HH, H, h (of twelve), mm, ss and A. */
export function written(time, pattern) {
  const [YYYY, MM, DD, HH, mm, ss] = iso(time).split(/\D/);
  const parts = { YYYY, YY: YYYY.slice(2), MM, M: +MM, DD, D: +DD, HH, H: +HH, h: HH % 12 || 12, mm, ss };
  return pattern.replace(/YYYY|YY|MM?|DD?|HH?|h|mm|ss|A/g, (part) => parts[part] ?? (HH < 12 ? 'AM' : 'PM'));
}

export function tripRows({ time = iso, duration = String, station = String } = {}, trips = TRIPS) {
  return trips.map((trip) => [
    time(trip.time),
    time(endOf(trip)),
    duration(trip.seconds),
    station(trip.from),
    station(trip.to),
    trip.rider,
  ]);
}

export const csv = (rows, delimiter = ',') => rows.map((cells) => `${cells.join(delimiter)}\n`).join('');
export const CLEAN = csv([HEADER, ...tripRows()]);

/** Everything that `openInput` gives, with the rows gathered, and as `trips` in the shape of `TRIPS`. */
export async function read(paths, options = {}) {
  const input = await openInput([paths].flat(), { timezone: 'UTC', target: null, ...options });
  const rows = [];
  for await (const batch of input.history.rows({ firstSequence: 0, ids: true })) rows.push(...batch);
  await input.history.close();
  const trips = rows.map(({ start, actual }) => ({
    time: start.time,
    seconds: actual,
    from: start.origin?.station,
    to: start.destination?.station,
    rider: start.rider,
  }));
  return { ...input.history, reference: input.reference, rows, trips };
}

/** Everything that `openTable` gives, with the rows of a SELECT from its view. */
export async function query(paths, select, options) {
  const table = await openTable(paths, { timezone: 'UTC', target: null, ...options });
  const rows = (await table.connection.runAndReadAll(`SELECT ${select} FROM ${table.view}`)).getRowObjectsJS();
  await table.close();
  return { ...table, rows };
}
