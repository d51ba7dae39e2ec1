import { expect, test } from 'vitest';
import { RecordMapper } from '../../../../lib/input/records/record-mapper.ts';
import { recordOptionsOf } from '../../../../lib/input/records/record-options.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { read, TRIPS, written } from '../sample-files.ts';

const scratch = scratchFolder();
const pattern =
  (text, suffix = '') =>
  (time) =>
    written(time, text) + suffix;
const clock = (seconds) =>
  [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => String(Math.floor(part)).padStart(2, '0'));

// A file's cells are read in SQL and a record's in JavaScript, by the same patterns. This holds the two together.
test.each([
  ['ISO with no offset', pattern('YYYY-MM-DD HH:mm:ss'), String],
  [
    'an offset and microseconds',
    pattern('YYYY-MM-DDTHH:mm:ss', '.123999+05:30'),
    (seconds) => clock(seconds).join(':'),
  ],
  ["Go's form", pattern('YYYY-MM-DD HH:mm:ss', ' +0000 UTC'), (seconds) => `PT${seconds}S`],
  ['months first, in twelve hours', pattern('M/D/YY h:mm:ss A'), (seconds) => `0 days ${clock(seconds).join(':')}`],
  [
    "a month's name",
    (time) => new Date(time).toUTCString(),
    (seconds) => `${Math.floor(seconds / 60)}min ${seconds % 60}sec`,
  ],
  ['packed digits', pattern('YYYYMMDDHHmmss'), (seconds) => `${seconds},5`],
  ['epoch seconds', (time) => time / 1000 + 0.25, String],
  ['epoch nanoseconds', (time) => `${time}000000`, String],
])('a record means what a row does, with %s', async (name, time, duration) => {
  const records = TRIPS.map((trip, id) => ({
    ...{
      trip_id: id,
      start_time: time(trip.time),
      duration_sec: duration(trip.seconds),
      is_member: id % 2 ? 'oui' : 'non',
    },
    ...{
      from_station_id: id === 1 ? 'Off station' : `0${trip.from}`,
      from_position: `48.5${id}, 2.25`,
      to_station_id: trip.to,
    },
  }));
  const options = { timezone: 'America/Montreal', dateOrder: 'mdy' };
  const { rows } = await read(scratch.write(`${name}.json`, JSON.stringify(records)), options);
  const mapper = new RecordMapper(recordOptionsOf(options));
  const events = records.flatMap((record) => mapper.map(record, { reference: '' })[0].events);
  const essence = ({ id, time, origin, destination, rider }, seconds) => [
    id,
    time,
    { ...origin },
    { ...destination },
    rider,
    seconds,
  ];
  expect(events.map((event) => essence(event, event.durationSeconds))).toEqual(
    rows.map(({ start, actual }) => essence(start, actual)),
  );
  expect(rows).toHaveLength(TRIPS.length);
});
