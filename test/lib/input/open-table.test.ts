import { expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { csv, HEADER, query, TRIPS, tripRows, written } from './sample-files.ts';

const { write } = scratchFolder();

it('gives the trips that the stream gets, in file order, with those that lack a place', async () => {
  const rows = tripRows({ time: (time) => written(time, 'D/M/YY H:mm:ss'), station: (id) => `0${id}.0` }).toReversed();
  const file = write('trips.csv', csv([HEADER, ...rows, HEADER, rows[0].with(4, 'NA')]));
  const table = await query(
    [file],
    '_time AS time, _duration AS seconds, _origin AS "from", _destination AS "to", _rider AS rider',
  );
  expect(table.rows).toEqual([...TRIPS.toReversed(), { ...TRIPS[4], to: null }]);
  expect(table).toMatchObject({ trips: true, count: 6, read: 7, rejected: { repeated_header: 1 } });
});

it('types the columns of any tables, and unites them by name', async () => {
  const files = [
    write('b.csv', 'AMOUNT;"o\'clock ""x"""\n2,5;late\n'),
    write('a.csv', 'When,Amount\n2021-07-01T12:00:00Z,1.5\n'),
  ];
  const { columns, rows, trips } = await query(files, '*', { timezone: 'Europe/Oslo' });
  expect([trips, ...columns.map(({ kind }) => kind)]).toEqual([false, 'time', 'number', 'text']);
  expect(rows).toEqual([
    { When: new Date('2021-07-01T14:00:00Z'), Amount: 1.5, 'o\'clock "x"': null },
    { When: null, Amount: 2.5, 'o\'clock "x"': 'late' },
  ]);
});

it('keeps as text a column that stops being numbers after the first rows', async () => {
  const file = write('late.csv', `code,note\n${'7,\n'.repeat(1500)}${'JC7,seen\n'.repeat(500)}`);
  expect((await query([file], 'max(code) AS code, max(note) AS note')).rows).toEqual([{ code: 'JC7', note: 'seen' }]);
});
