import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SimulatedCity } from '../../../../lib/input/simulation/simulated-city.ts';
import { writeCity } from '../../../../lib/input/simulation/write-city.ts';
import { backtest } from '../../../../pipeline/backtest.ts';
import { packageFile } from '../../../../schemas/package-file.ts';
import { place } from '../../../support/events.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { endOf, iso, read, TRIPS } from '../sample-files.ts';

const scratch = scratchFolder();
const dump = (name, records) =>
  scratch.write(name, records.map((each) => `${typeof each === 'string' ? each : JSON.stringify(each)}\n`).join(''));
const unlocks = TRIPS.map((trip, i) => ({
  event: 'unlock',
  ride: i,
  ts: trip.time,
  station: trip.from,
  user_type: trip.rider,
}));
const docks = TRIPS.map((trip, i) => ({ event: 'dock', ride: i, ts: endOf(trip), station: trip.to }));

test('joins starts and ends, in any order and across files, and accounts for every other record', async () => {
  const odd = [
    unlocks[0],
    docks[0],
    { ...docks[0], ride: 'stray' },
    { ...unlocks[0], ride: 9, ts: 'noon' },
    '{"cut',
    'null',
  ];
  const files = [dump('a.jsonl', docks.toReversed()), dump('b.jsonl', [...unlocks, { event: 'battery_low' }, ...odd])];
  const history = await read(files, { rejectsFile: scratch.path('rejects.csv') });
  expect(history.trips).toEqual(TRIPS);
  const rejected = { repeated_start: 1, repeated_end: 1, end_without_start: 1, invalid_field: 1, malformed_json: 1 };
  expect(history).toMatchObject({ read: 10, count: 5, rejected });
  expect(history.notes.join('\n')).toMatch(
    /7 records taken as ends where "event" is "dock".*1 record passed over: events in/s,
  );
  expect([...history.notes, ...history.warnings].join()).toContain(
    'b.jsonl, line 10: "ts" must be a time, but is "noon"',
  );
  expect(readFileSync(scratch.path('rejects.csv'), 'utf8').trim().split('\n')).toHaveLength(6);
});

test('takes the flags of ingest, beside a station table', async () => {
  const record = ({ event, ride, ts, station }, city) => ({
    k: event.length,
    n: ride,
    m: { t: iso(ts - 5 * 3_600_000) },
    p: station,
    city,
    load: 7,
  });
  const records = [...unlocks, ...docks].flatMap((each) => [
    record(each, 'Lima'),
    record({ ...each, ride: 77 }, 'Cusco'),
  ]);
  const { trips, rows, features, reference } = await read(dump('own.jsonl', records), {
    ...{ columns: { event: 'k', id: 'n', time: 'm.t', origin: 'p', destination: 'p' }, timezone: 'America/Lima' },
    ...{ startEvents: ['6'], endEvents: ['4'], where: ['city=Lima'], categorical: ['load'] },
    stations: [
      scratch.write('stations.csv', 'id,name,lat,lon\n81,A,-12.05,-77.04\n9,B,-12.06,-77.03\n7261,C,-12.07,-77.02\n'),
    ],
  });
  expect(trips).toEqual(TRIPS.map((trip) => ({ ...trip, rider: null })));
  expect([features, rows[0].start.attributes]).toEqual([[{ name: 'load', kind: 'category' }], { load: '7' }]);
  expect(reference.stations).toHaveLength(3);
});

test("reads Debezium's Avro as the console consumer prints it, and CloudEvents' headers as kcat does", async () => {
  const row = (trip, id, ended) => ({
    'city.rides.Value': {
      ...{ id, started_at: trip.time * 1000, start_station: { string: trip.from }, user_type: trip.rider },
      ...{ ended_at: ended ? { long: endOf(trip) * 1000 } : null, end_station: ended ? { string: trip.to } : null },
    },
  });
  const changes = TRIPS.flatMap((trip, id) => [
    { op: 'c', before: null, after: row(trip, id, false) },
    { op: 'u', before: row(trip, id, false), after: row(trip, id, true) },
  ]);
  const printed = [...unlocks, ...docks].map(({ event, ride, ...data }, offset) => ({
    ...{ topic: 't', partition: 0, offset, key: null, payload: JSON.stringify(data) },
    headers: ['ce_specversion', '1.0', 'ce_type', `bike.${event}ed`, 'ce_subject', String(ride)],
  }));
  expect((await read(dump('avro.jsonl', changes))).trips).toEqual(TRIPS);
  expect((await read(dump('kcat.jsonl', printed))).trips).toEqual(TRIPS);
});

test('reads what a real Kafka Connect wrote: a row under way, and the same row finished', async () => {
  const { rows, rejected } = await read(packageFile('test/lib/input/fixtures/kafka-connect.jsonl'));
  const [origin, destination] = [
    place({ latitude: 45.508888, longitude: -73.561668 }),
    place({ latitude: 45.52, longitude: -73.58 }),
  ];
  expect(rows).toMatchObject([
    { actual: 552, start: { id: '9007199254740993', time: 1_714_552_200_000, origin, destination, rider: 'member' } },
  ]);
  expect(rejected).toEqual({});
});

test('joins readings with their outcomes', async () => {
  const records = [1, 2, 3].flatMap((id) => [
    { id, ts: TRIPS[id].time, heat: id },
    { id, ts: endOf(TRIPS[id]), output: 10 * id },
  ]);
  const { rows } = await read(dump('plant.jsonl', records), { target: 'output' });
  expect(rows.map(({ start, actual }) => [start.values, actual])).toEqual(
    [1, 2, 3].map((heat) => [{ heat }, 10 * heat]),
  );
});

test('says why a dump gives nothing', async () => {
  const path = dump('ends.jsonl', docks);
  await expect(read(path)).rejects.toThrow(/ends.jsonl: no record starts a trip .* 5 records as end_without_start/);
});

test('--feature and --categorical take commas, unless a column has one in its name', async () => {
  const path = scratch.write('plant.csv', 'sensor,heat,"a,b",wind,output\n1,2,3,4,5\n2,3,4,5,6\n');
  const kinds = async (options) =>
    (await read(path, { target: 'output', ...options })).features.map(({ name, kind }) => `${name} ${kind}`);
  expect(await kinds({ features: ['heat, wind', 'a,b'], categorical: ['sensor'] })).toEqual([
    'heat number',
    'wind number',
    'a,b number',
    'sensor category',
  ]);
  expect(await kinds({ categorical: ['Sensor,wind'] })).toEqual([
    'sensor category',
    'heat number',
    'a,b number',
    'wind category',
  ]);
  await expect(kinds({ categorical: ['nope'] })).rejects.toThrow('no column "nope" for --categorical');
});

test('a backtest of dock events is that of their trips with --hide-destination, bit for bit', async () => {
  const city = new SimulatedCity({ seed: 3, trips: 1500, stations: 12 });
  const predictionsOf = async (folder, { events, ...options }) => {
    const { trips, stations } = await writeCity(city, scratch.path(folder), { events });
    const predictions = scratch.path(`${folder}.csv`);
    await backtest([trips], { stations: [stations], model: 'sgd', predictions, ...options });
    // Without the ids.
    return readFileSync(predictions, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.replace(/^[^,]*/, ''));
  };
  const expected = await predictionsOf('rows', { hideDestination: true });
  expect(await predictionsOf('events', { events: true })).toEqual(expected);
  expect(expected).toHaveLength(1501);
});

test('a start that is open among declared ones does not get the destination of its end', async () => {
  const declared = unlocks.map((each, i) => (i === 0 ? each : { ...each, to_station: TRIPS[i].to }));
  const { trips } = await read(dump('mixed.jsonl', [...declared, ...docks]));
  expect(trips).toEqual([{ ...TRIPS[0], to: null }, ...TRIPS.slice(1)]);
});

test("reads whole trips whose values stand under Avro's types, or whose places --column names as objects", async () => {
  const typed = TRIPS.map((trip, id) => ({
    id,
    start: { long: trip.time },
    end: { long: endOf(trip) },
    from: { string: trip.from },
    to: trip.to,
    rider: trip.rider,
  }));
  const nested = TRIPS.map((trip, id) => ({
    id,
    start: trip.time,
    end: endOf(trip),
    a: { station: trip.from },
    b: { station: trip.to },
    rider: trip.rider,
  }));
  expect((await read(dump('typed.jsonl', typed))).trips).toEqual(TRIPS);
  expect((await read(dump('nested.jsonl', nested), { columns: { origin: 'a', destination: 'b' } })).trips).toEqual(
    TRIPS,
  );
});
