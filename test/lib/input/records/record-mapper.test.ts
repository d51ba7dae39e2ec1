import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RecordMapper } from '../../../../lib/input/records/record-mapper.ts';
import { recordOptionsOf } from '../../../../lib/input/records/record-options.ts';
import { parseExactJson } from '../../../../lib/input/text/json-cells.ts';
import { ended, place, started } from '../../../support/events.ts';

const [T0, T1] = [Date.UTC(2024, 4, 1, 8, 30), Date.UTC(2024, 4, 1, 8, 39, 12)];
const [AT0, AT1] = ['2024-05-01T08:30:00Z', '2024-05-01T08:39:12Z'];
const [HERE, THERE] = [
  { latitude: 59.91, longitude: 10.75 },
  { latitude: 59.93, longitude: 10.71 },
];
const mapped = (record, options = {}, context = {}) =>
  new RecordMapper(recordOptionsOf(options)).map(record, { reference: 'ref', ...context });
/** The events, or else the reason for having none. */
const made = (...args) => mapped(...args).flatMap((each) => each.events ?? each.passedOver ?? each.detail);

const open = (origin = '7', more = {}) => started('r1', T0, { origin, destination: {}, ...more });
const end = (destination = '9', more = {}) => ended('r1', T1, { destination: place(destination), ...more });
const whole = (origin = '7', destination = '9', more = {}) => [
  started('r1', T0, { type: 'TripFinished', origin, destination, endTime: T1, durationSeconds: null, ...more }),
];
const timed = (origin = '7', destination = '9', more = {}) =>
  whole(origin, destination, { durationSeconds: 552, ...more });
const ROW = { ride_id: 'r1', started_at: AT0, ended_at: AT1, start_station_id: 7, end_station_id: 9 };
const UNDER_WAY = { ...ROW, ended_at: null, end_station_id: null };
const UNLOCK = { event: 'unlock', ride_id: 'r1', timestamp: AT0, station_id: 7, bike_id: 'b3' };
const DOCK = { event: 'dock', ride_id: 'r1', timestamp: AT1, station_id: 9, bike_id: 'b3' };

describe('separate events', () => {
  test.each([
    ['occurredAtMs', 1],
    ['created_at_epoch_millis', 1],
    ['occurred_at_seconds', 1000],
    ['emittedAt', 1000],
  ])('a number under %s is the time', (name, unitMs) => {
    const records = [UNLOCK, DOCK].map(({ timestamp, ...rest }) => ({
      ...rest,
      [name]: Date.parse(timestamp) / unitMs,
    }));
    expect(records.flatMap((each) => made(each))).toEqual([open(), end()]);
  });

  test('fields under `data` are offered as features, and those under `meta` are not', () => {
    const [{ understood }] = mapped({ ...UNLOCK, meta: { msgId: 'a1', v: 3 }, data: { weather: 'wet' } });
    expect(understood).toMatch(/could add "bike_id", "data.weather"$/);
  });

  test('another event comes with a hint only until both events are named', () => {
    const noteOn = (options) => mapped({ ...UNLOCK, event: 'PING' }, options)[0].understood;
    expect(noteOn({ startEvents: ['OUT'] })).toContain('give --start-event or --end-event');
    expect(noteOn({ startEvents: ['OUT'], endEvents: ['IN'] })).toBe('events in which "event" is "PING"');
  });

  test.each([
    ['unlock', 'dock'],
    ['UNLOCKED', 'LOCKED'],
    ['trip_start', 'trip_end'],
    ['RideStarted', 'RideCompleted'],
    ['bike.undocked', 'bike.docked'],
    ['checkout', 'check-in'],
    ['rental_started', 'bike_returned'],
    ['pickup', 'dropoff'],
    ['com.example.trip.started.v1', 'com.example.trip.ended.v1'],
  ])('%s and %s are a start and an end, each at its own station', (start, stop) => {
    expect([made({ ...UNLOCK, event: start }), made({ ...DOCK, event: stop })]).toEqual([[open()], [end()]]);
  });

  test.each([
    'battery_low',
    'reservation_start',
    'com.example.reservation.started',
    'maintenance_pick_up',
    'trip_cancel',
  ])('%s is passed over', (event) => expect(made({ ...UNLOCK, event })).toEqual(['other_event']));

  test('are named by flags where their words say nothing', () => {
    const record = (kode, at, hvor) => ({ tur: { ref: 'r1' }, kode, meta: { naar: at }, hvor });
    const columns = { event: 'kode', id: 'tur.ref', time: 'meta.naar', origin: 'hvor', destination: 'hvor' };
    const options = { columns, startEvents: ['1'], endEvents: ['2', '3'] };
    const records = [record(1, T0, 7), record(3, T1, 9), record(4, T1, 9)];
    expect(records.flatMap((each) => made(each, options))).toEqual([open(), end(), 'other_event']);
  });

  test('need no --column for an event whose values are given, nor for the second end of one field', () => {
    const options = { columns: { origin: 'hvor' }, startEvents: ['UT'], endEvents: ['INN'] };
    const record = (hva, ts, hvor) => ({ id: 'r1', hva, ts, hvor });
    expect([record('UT', T0, 7), record('INN', T1, 9)].flatMap((each) => made(each, options))).toEqual([open(), end()]);
  });

  test('take a path to a whole place, and an id from the key', () => {
    const options = { columns: { origin: 'hvor', destination: 'hvor', id: '@key' } };
    const record = { type: 'lock', at: T1 / 1000, hvor: { lat: 59.93, lon: 10.71 } };
    expect(made(record, options, { key: 'r1' })).toEqual([end(THERE)]);
  });

  test("do not take the event's id, the lock, the sender or a last sighting for part of the trip", () => {
    const noise = { id: 'e55', lock_id: 12, source: 'app', last_seen: AT1, locked: false, dock_id: 3 };
    expect(made({ ...noise, ...UNLOCK })).toEqual([open()]);
  });

  test('keep a declared destination, the rider, and the features alone', () => {
    const record = { ...UNLOCK, destination_station_id: 9, is_member: true, bike: { battery: '81', model: 4 } };
    const attributes = { battery: 81, 'bike.model': '4' };
    expect(made(record, { features: ['battery'], categorical: ['bike.model'] })).toEqual([
      started('r1', T0, { origin: '7', destination: '9', rider: 'member', vehicle: '4', attributes }),
    ]);
  });

  test('are a finished trip where the end holds it all, unless starts are known to be sent', () => {
    const record = { event: 'trip_ended', ...ROW };
    expect([made(record), made(record, { startEvents: ['trip_started'] })]).toEqual([whole(), [end()]]);
  });

  test("may be those of a pipeline's own topic", () => {
    const records = [
      { id: 'r1', time: T0, origin: '7', type: 'electric' },
      { id: 'r1', time: T1, destination: { station: '9' }, durationSeconds: 552 },
      { id: 'r1', time: T1 },
    ];
    expect(records.flatMap((each) => made(each))).toEqual([
      open(),
      end('9', { durationSeconds: 552 }),
      ended('r1', T1),
    ]);
  });
});

describe('rows', () => {
  test.each([
    ['both ends', ROW, whole()],
    ['no end yet', UNDER_WAY, [open()]],
    ["Go's zero time for an end", { ...UNDER_WAY, ended_at: '0001-01-01T00:00:00Z' }, [open()]],
    ['1970 for an end, and a status', { ...UNDER_WAY, ended_at: 0, duration: 0, status: 'active' }, [open()]],
    ['an end alone', { ride_id: 'r1', ended_at: AT1, end_station_id: 9 }, [end()]],
    ['a duration for an end', { id: 'r1', start: AT0, from: 7, to: 9, duration_ms: 552_000 }, timed()],
    ['a written duration', { id: 'r1', start: AT0, from: 7, to: 9, duration: 'PT9M12S' }, timed()],
    ['a duration for a start', { id: 'r1', end: AT1, from: 7, to: 9, seconds: 552 }, timed()],
    [
      'a status that says it ended',
      { id: 'r1', time: AT0, from: 7, to: 9, duration: 552, status: 'completed' },
      timed(),
    ],
    ['whole minutes beside exact times', { ...ROW, duration: 9 }, whole()],
    [
      'a date and a clock apart',
      { ...ROW, started_at: undefined, start_date: '2024-05-01', start_time: '08:30' },
      whole(),
    ],
    [
      'French names',
      { id_trajet: 'r1', debut: AT0, fin: AT1, station_depart: '7', station_arrivee: '09' },
      whole('7', '9'),
    ],
  ])('with %s', (_, record, events) => {
    expect(made(JSON.parse(JSON.stringify(record)))).toEqual(events);
  });

  test('take a duration that is finer than their times', () => {
    const record = { ...ROW, ended_at: '2024-05-01T08:45:00Z', duration: 552 };
    expect(made(record)).toEqual(timed('7', '9', { endTime: T0 + 900_000 }));
  });

  test('get an id of their own when finished, and never round a long one', () => {
    const long = parseExactJson(JSON.stringify(UNDER_WAY).replace('"r1"', '9007199254740993'));
    expect([made({ ...ROW, ride_id: undefined })[0].id, made(long)[0].id]).toEqual(['ref', '9007199254740993']);
  });

  test("read the hour that autumn repeats by Kafka's own time", () => {
    const record = { ...UNDER_WAY, started_at: '2024-10-27 02:30:00' };
    const passes = [Date.UTC(2024, 9, 27, 0, 30), Date.UTC(2024, 9, 27, 1, 30)];
    const times = passes.map((time) => made(record, { timezone: 'Europe/Oslo' }, { timestamp: time + 900 })[0].time);
    expect(times).toEqual(passes);
  });
});

describe('envelopes', () => {
  const change = (op, before, after) => ({ before, after, source: { table: 'rides', ts_ms: T1 }, op, ts_ms: T1 });
  const [begun, over] = [UNDER_WAY, ROW].map((row) => ({ ...row, started_at: T0 * 1000 }));

  test.each([
    ['an insert', change('c', null, begun), [open()]],
    ["a snapshot's finished row", change('r', null, over), whole()],
    ['the update that fills in the end', change('u', begun, over), [end()]],
    ['the same without the old row', change('u', null, over), [end()]],
    ['the same with its key alone', change('u', { ride_id: 'r1', started_at: 0 }, over), [end()]],
    ['the update that fills in the start', change('u', { ...begun, started_at: null }, begun), [open()]],
    ['an update under way', change('u', begun, { ...begun, battery: 3 }), ['other_update']],
    ['an update after the end', change('u', over, { ...over, fare: 3 }), ['other_update']],
    ['a deletion', change('d', over, null), ['deletion']],
    ['a tombstone', null, ['empty']],
    ['a row that was extracted', { ...over, __op: 'u', __source_ts_ms: T1, __deleted: 'false' }, [end()]],
    ["MongoDB's text", change('c', null, JSON.stringify({ ...UNDER_WAY, started_at: { $date: T0 } })), [open()]],
    [
      'a CloudEvent',
      { specversion: '1.0', type: 'io.debezium.DataChangeEvent', data: change('c', null, begun) },
      [open()],
    ],
  ])('of Debezium: %s', (_, record, events) => {
    expect([made(record), made({ schema: { type: 'struct' }, payload: record })]).toEqual([events, events]);
  });

  test('may be named in a path, or left out of it', () => {
    const record = { schema: null, payload: change('c', null, { ...UNDER_WAY, hvor: 8 }) };
    for (const origin of ['hvor', 'after.hvor', 'payload.after.hvor']) {
      expect(made(record, { columns: { origin }, where: ['source.table=rides'] })).toEqual([open('8')]);
    }
  });

  test('of CloudEvents give the event, the time and the id, in the body or in the headers', () => {
    const head = { specversion: '1.0', id: 'e1', type: 'com.example.bike.unlocked', time: AT0, subject: 'r1' };
    const data = { station_id: 7 };
    expect([
      made({ ...head, data }),
      made({ ...head, data_base64: btoa(JSON.stringify(data)) }),
      made(data, {}, { header: (name) => head[name.slice(3)] ?? null }),
      made({ ...head, type: 'com.example.trip.updated', data: ROW }),
      made({ ...head, type: 'com.example.trip.refunded', data: ROW }),
    ]).toEqual([[open()], [open()], [open()], whole(), ['other_event']]);
  });
});

describe('MDS', () => {
  const ids = { provider_id: 'p', device_id: 'd' };
  const gps = ({ latitude: lat, longitude: lng }) => ({ lat, lng, altitude: 12, heading: 90 });
  const point = ({ latitude, longitude }, timestamp) => ({
    type: 'Feature',
    properties: { timestamp },
    geometry: { type: 'Point', coordinates: [longitude, latitude] },
  });
  const event = (type, timestamp, where) => ({
    ...{ ...ids, event_id: 'e', vehicle_state: 'on_trip', event_types: ['comms_restored', type], timestamp },
    ...{ publication_time: T1 + 9000, location: gps(where), battery_percent: 80, trip_ids: ['r1'] },
  });
  const trip = { ...ids, journey_id: 'j', trip_id: 'r1', trip_type: ['rider'], start_time: T0, end_time: T1 };

  test('trips, alone and in a list', () => {
    const two = { ...trip, start_location: gps(HERE), end_location: gps(THERE), duration: 552, distance: 3100 };
    const route = { type: 'FeatureCollection', features: [point(THERE, T1), point(HERE, T0)] };
    const one = { ...trip, trip_duration: 552, trip_distance: 3100, route };
    const records = [two, one, { version: '2.0.0', trips: [two] }, { version: '1.2.0', data: { trips: [one] } }];
    expect(records.map((each) => made(each))).toEqual(records.map(() => timed(HERE, THERE)));
  });

  test('events', () => {
    const others = ['trip_stop', 'trip_cancel', 'provider_drop_off', 'reservation_start'];
    const records = [
      event('trip_start', T0, HERE),
      event('trip_end', T1, THERE),
      ...others.map((type) => event(type, T1, HERE)),
    ];
    expect(records.flatMap((each) => made(each))).toEqual([open(HERE), end(THERE), ...others.map(() => 'other_event')]);
    expect(made({ ...records[0], trip_ids: ['a', 'b'] }).map(({ id }) => id)).toEqual(['a', 'b']);
  });

  test('status changes, before version 1', () => {
    const change = (event_type, event_type_reason, event_time, where) => ({
      ...{ ...ids, event_type, event_type_reason, event_time, event_location: point(where), associated_trip: 'r1' },
    });
    expect([
      ...made(change('reserved', 'user_pick_up', T0, HERE)),
      ...made(change('available', 'user_drop_off', T1, THERE)),
      ...made(change('available', 'rebalance_drop_off', T1, THERE)),
    ]).toEqual([open(HERE), end(THERE), 'other_event']);
  });
});

describe('readings', () => {
  const head = { id: 'm1', time: T0, sequence: null };
  const reading = (values, more = {}) => ({ type: 'Reading', ...head, values, ...more });
  const outcome = (more = {}) => ({ type: 'ReadingOutcome', ...head, value: 463.2, ...more });

  test.each([
    [{ id: 'm1', ts: AT0, AT: '14,9', air: { V: 41 }, PE: 463.2 }, [reading({ AT: 14.9, 'air.V': 41 }), outcome()]],
    [{ id: 'm1', ts: AT0, AT: 14.9, on: true, side: 'east', PE: null }, [reading({ AT: 14.9, on: 1, side: 'east' })]],
    [{ id: 'm1', ts: AT0, joules: T0, sent_at: T1, stop_time: 4 }, [reading({ joules: T0, stop_time: 4 })]],
    [{ id: 'm1', ts: AT0, PE: 463.2 }, [outcome()]],
    [{ AT: 14.9, PE: 463.2 }, [reading({ AT: 14.9 }, { id: 'ref', time: T1 }), outcome({ id: 'ref', time: T1 })]],
    [{ type: 'Reading', id: 'm1', time: T0, values: { AT: 14.9 } }, [reading({ AT: 14.9 })]],
    [{ type: 'ReadingOutcome', id: 'm1', time: T0, value: 463.2 }, [outcome()]],
    [{ id: 'm1', ts: AT0, AT: -200, V: 41 }, [reading({ AT: null, V: 41 })]],
    [{ id: 'm1', ts: AT0, AT: 1, PE: 'high' }, ['"PE" must be a number, but is "high".']],
  ])('%j', (record, events) => {
    expect(made(record, { target: 'PE', missing: ['-200'] }, { timestamp: T1 })).toEqual(events);
  });
});

test('--where takes only its records, and the ends that lack its field', () => {
  const where = ["city = 'Oslo'", 'test!=true'];
  const records = [
    { ...UNLOCK, city: 'Oslo' },
    { ...UNLOCK, city: 'Bergen' },
    { ...UNLOCK, city: 'Oslo', test: true },
    UNLOCK,
    DOCK,
    { ...DOCK, city: 'Bergen' },
  ];
  const no = 'filtered_out';
  expect(records.flatMap((each) => made(each, { where }))).toEqual([open(), no, no, no, end(), no]);
});

test.each([
  [{ ...ROW, started_at: 'yesterday', created_at: AT0 }, '"started_at" must be a time, but is "yesterday".'],
  [{ ...ROW, started_at: null, created_at: AT0 }, '"started_at" is missing.'],
  [{ ...ROW, ended_at: '2024-02-30 08:00' }, '"ended_at" must be a time, but is "2024-02-30 08:00".'],
  [{ ...ROW, started_at: '01/05/2024 08:30' }, /^"started_at" must be .* Give --date-order/],
  [{ ...ROW, start_station_id: null }, '"start_station_id" is missing.'],
  [{ ...ROW, start_station_id: 'Unknown' }, '"start_station_id" must be a place, but is "Unknown".'],
  [{ ...UNDER_WAY, start_lat: 'AZk=', start_lng: 10.7 }, '"start_lat" must be a number, but is "AZk=".'],
  [{ ...UNLOCK, ride_id: null }, '"ride_id" is missing.'],
  [{ ...UNLOCK, ride_id: Array(101).fill('r') }, /^"ride_id" must be at most 100 ids/],
  [{ ...UNLOCK, timestamp: 12 }, '"timestamp" must be a time, but is "12".'],
  [{ ...DOCK, timestamp: null }, '"timestamp" is missing.'],
  [{ ...UNLOCK, station_id: '' }, '"station_id" is missing.'],
  [{ event: 'unlock', bike: 3, timestamp: AT0, station: 7 }, /--column id=PATH. Its fields are "event", "bike"/],
  [{ id: 'r1', hva: 'UT', timestamp: AT0, station: 7 }, /--column event=PATH/],
  [{ hello: 'world' }, /^Found no field for .* Its fields are "hello".$/],
  [[1, 2], 'The record must be a JSON object, or a list of them.'],
])('refuses %j, and names the field', (record, detail) => {
  expect(made(record)).toEqual([typeof detail === 'string' ? detail : expect.stringMatching(detail)]);
});

test('a field that --column names and a record lacks is not replaced by another', () => {
  expect(made(UNLOCK, { columns: { id: 'rental' } })).toEqual(['"rental" is missing.']);
});

test('says what it understood', () => {
  const said = (record) => mapped(record, { timezone: 'Europe/Oslo' })[0].understood;
  expect([said({ ...UNLOCK, timestamp: '2024-05-01 10:30' }), said({ schema: {}, payload: DOCK })]).toEqual([
    'starts where "event" is "unlock": id "ride_id"; start "timestamp" (as Europe/Oslo); from "station_id"; destination open; --feature or --categorical could add "bike_id"',
    'ends where "event" is "dock": id "ride_id"; end "timestamp"; to "station_id"; from Kafka Connect',
  ]);
});

test('never throws, and makes of a record the same whatever it has seen before', () => {
  const names = [
    ...new Set([ROW, UNLOCK].flatMap(Object.keys)),
    'duration',
    'lat',
    'lng',
    'start_x',
    'route',
    'type',
    'op',
    'after',
    'time',
    'date',
    'location',
  ];
  const values = [
    null,
    '',
    0,
    7,
    7.5,
    900,
    T0,
    T1 / 1000,
    AT0,
    AT1,
    '2024-05-01',
    '08:30',
    'dock',
    'unlock',
    'u',
    true,
    '59.9, 10.7',
    [],
    ['r1'],
    { lat: 1, lng: 2 },
    [
      [1.5, 2.5],
      [3.5, 4.5],
    ],
  ];
  const changes = fc.dictionary(
    fc.constantFrom(...names),
    fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...values) }, fc.jsonValue()),
    { maxKeys: 3 },
  );
  const used = new RecordMapper(recordOptionsOf({}));
  fc.assert(
    fc.property(fc.constantFrom(ROW, UNDER_WAY, UNLOCK, DOCK, {}), changes, (base, change) => {
      const record = { ...base, ...change };
      expect(used.map(record, { reference: 'ref' })).toEqual(mapped(record));
    }),
    { seed: 15, numRuns: 400 },
  );
});

test('refuses what would be too large to pass on, or too deep to unwrap', () => {
  const wide = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`c${i}`, 'x'.repeat(1000)]));
  expect(mapped(wide, { target: 'PE' }, { timestamp: T0 })).toMatchObject([{ reason: 'too_large' }]);
  const deep = `${'{"a":'.repeat(9000)}1${'}'.repeat(9000)}`;
  expect(mapped({ schema: null, payload: deep })).toMatchObject([{ reason: 'too_large' }]);
});
