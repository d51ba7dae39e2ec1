import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { csv, HEADER, iso, read, TRIPS, tripRows, written } from './sample-files.ts';

const { write } = scratchFolder();
const file = (forms, trips = TRIPS, keep = (cells) => cells) =>
  write('trips.csv', csv([HEADER, ...tripRows(forms, trips)].map(keep)));
const by = (pattern) => ({ time: (time) => written(time, pattern) });
const without = (column) => (cells) => cells.toSpliced(column, 1);

describe('times', () => {
  it.each([
    'DD/MM/YYYY HH:mm:ss',
    'M/D/YY H:mm:ss',
    'MM/DD/YYYY h:mm:ss A',
    'DD.MM.YY HH.mm.ss',
    'YY-MM-DD HH:mm:ss',
    'YYYY/M/D H:mm:ss',
    'YYYYMMDDHHmmss',
  ])('are read as %s', async (pattern) => expect((await read(file(by(pattern)))).trips).toEqual(TRIPS));

  it.each(
    Object.entries({
      'with a month name': (time) => written(time, '"? D, YYYY h:mm:ss A"').replace('?', 'March'),
      'in several forms at once': (time) =>
        written(time, time % 10_000 === 0 ? 'YYYY-MM-DDTHH:mm:ss.000' : 'D/M/YYYY H:mm:ss'),
      'as spreadsheet days': (time) => (time / 86_400_000 + 25_569).toFixed(6),
    }),
  )('are read %s', async (_, time) => expect((await read(file({ time }))).trips).toEqual(TRIPS));

  it.each(
    Object.entries({
      'an offset': (time) => `${iso(time - 12_600_000)}.000-03:30`,
      'a Z': (time) => new Date(time).toISOString(),
      'epoch seconds': (time) => time / 1000,
      'epoch milliseconds': (time) => `${time}.0`,
    }),
  )('owe nothing to the time zone, given %s', async (_, time) => {
    expect((await read(file({ time }), { timezone: 'Asia/Tokyo' })).trips).toEqual(TRIPS);
  });

  it('are refused once a spreadsheet has rounded them', async () => {
    await expect(read(file({ time: (time) => time.toExponential(5).toUpperCase() }))).rejects.toThrow(
      'rounded the times',
    );
  });
});

describe('day and month', () => {
  const sameDay = TRIPS.slice(0, 2);

  it.each(['D/M/YYYY H:mm:ss', 'M/D/YYYY H:mm:ss'])(
    'are told apart by a trip over midnight, in %s',
    async (pattern) => {
      const early = TRIPS.slice(0, 3);
      expect((await read(file(by(pattern), early))).trips).toEqual(early);
    },
  );

  it('are told apart by one date far down the file', async () => {
    const trips = [...Array(6000).fill(TRIPS[0]), TRIPS[4]];
    expect((await read(file(by('D/M/YYYY H:mm:ss'), trips))).trips.at(0)).toEqual(TRIPS[0]);
  });

  it('need --date-order where nothing tells them apart', async () => {
    const ambiguous = file(by('D/M/YYYY H:mm:ss'), sameDay);
    await expect(read(ambiguous)).rejects.toThrow(/"4\/3\/2021" are ambiguous.*--date-order/);
    expect((await read(ambiguous, { dateOrder: 'dmy' })).trips).toEqual(sameDay);
    expect((await read(ambiguous, { dateOrder: 'mdy' })).trips[0].time).toBe(Date.UTC(2021, 3, 3, 8, 5, 10));
  });

  it('may not change places within a file', async () => {
    const time = (each) => written(each, each < TRIPS[4].time ? 'D/M/YYYY H:mm' : 'M/D/YYYY H:mm');
    await expect(read(file({ time }))).rejects.toThrow('mixes day-first and month-first');
  });
});

describe('daylight saving in Montréal', () => {
  const local = async (header, rows) => {
    const text = csv([[...header, 'from', 'to'], ...rows.map((cells) => [...cells, 1, 2])]);
    const { trips } = await read(write('local.csv', text), { timezone: 'America/Montreal' });
    return trips.map(({ time, seconds }) => [iso(time), seconds]);
  };

  it('does not lengthen or shorten a trip', async () => {
    const rows = [
      ['2021-03-14 01:55', '2021-03-14 03:05'],
      ['2021-03-14 02:30', '2021-03-14 03:45'],
      ['2021-11-07 01:50', '2021-11-07 01:05'],
      ['2021-11-07 01:55', '2021-11-07 02:05'],
    ];
    expect(await local(['start', 'end'], rows)).toEqual([
      ['2021-03-14 06:55:00', 600],
      ['2021-03-14 07:30:00', 900],
      ['2021-11-07 05:50:00', 900],
      ['2021-11-07 06:55:00', 600],
    ]);
  });

  it('lets the duration pick the pass of the repeated hour', async () => {
    const ordinary = Array(3).fill(['2021-11-08 10:00', '2021-11-08 10:10', 600]);
    const rows = [4200, 600].map((seconds) => ['2021-11-07 01:55', '2021-11-07 02:05', seconds]);
    expect((await local(['start', 'end', 'duration'], [...rows, ...ordinary])).slice(0, 2)).toEqual([
      ['2021-11-07 05:55:00', 4200],
      ['2021-11-07 06:55:00', 600],
    ]);
  });
});

describe('durations', () => {
  const clock = (seconds) => iso(seconds * 1000).slice(11);

  it.each(
    Object.entries({
      minutes: (seconds) => (seconds / 60).toFixed(2),
      milliseconds: (seconds) => seconds * 1000,
    }),
  )('are found to be in %s by end minus start', async (unit, duration) => {
    const { trips, notes } = await read(file({ duration }));
    expect(trips).toEqual(TRIPS);
    expect(notes[0]).toContain(`(${unit}, matches end minus start)`);
  });

  it.each(
    Object.entries({
      '0 days 00:07:05.000': (seconds) => `0 days ${clock(seconds)}.000`,
      '00h 07min. 05sec.': (seconds) => clock(seconds).replace(/(.*):(.*):(.*)/, '$1h $2min. $3sec.'),
      PT425S: (seconds) => `PT${seconds}S`,
    }),
  )('are read from text like %s', async (_, duration) => {
    expect((await read(file({ duration }, TRIPS, without(1)))).trips).toEqual(TRIPS);
  });

  it('in whole minutes give way to times with seconds', async () => {
    expect((await read(file({ duration: (seconds) => Math.ceil(seconds / 60) }))).trips).toEqual(TRIPS);
  });

  it('are exact beside times that are rounded to quarters of an hour', async () => {
    const { trips } = await read(file({ time: (time) => iso(Math.round(time / 900_000) * 900_000) }));
    expect(trips.map(({ seconds }) => seconds)).toEqual([425, 1230, 610, 3725, 95]);
  });

  it('that match the times in no unit are not used, with a warning', async () => {
    const { trips, warnings } = await read(file({ duration: (seconds) => seconds * 7 }));
    expect(trips).toEqual(TRIPS);
    expect(warnings.join()).toContain('"duration" does not match end minus start');
  });

  it('with nothing to confirm their unit draw a warning, which --duration-unit answers', async () => {
    const minutes = file({ duration: (seconds) => seconds / 60 }, TRIPS, without(1));
    expect((await read(minutes)).warnings.join()).toContain('taken as minutes');
    expect((await read(minutes, { durationUnit: 'hours' })).trips[0].seconds).toBe(425 * 60);
  });
});
