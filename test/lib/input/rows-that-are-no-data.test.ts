import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { isPlaceholderTime } from '../../../lib/input/values/placeholders.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { workbook, zip } from './sample-archives.ts';
import { csv, HEADER, iso, query, read, TRIPS, tripRows } from './sample-files.ts';

const { write, path } = scratchFolder();

describe('totals and footers', () => {
  const rows = Array.from({ length: 10 }, (_, row) => [`m${row % 3}`, 20 + row, 100 + row]);
  const named = [['machine', 'heat', 'power'], ...rows];
  const bare = named.map((cells) => cells.slice(1));

  it.each([
    ['a label among names', [...named, ['Total', '', 1045], ['Average', 24.5, 104.5]], { total_row: 2 }],
    ['sums with no label', [...named, ['', 245, 1045]], { total_row: 1 }],
    ['sums under a label of any language', [...named, ['合計', 245, 1045]], { total_row: 1 }],
    ['subtotals', [...bare.toSpliced(6, 0, ['Subtotal', 510]), ['Gesamt:', 1045]], { total_row: 2 }],
    ['remarks', [...named, ['Source: the night shift', '', ''], ['Rows:', 10, '']], { footer: 2 }],
  ])('are set aside: %s', async (_, lines, rejected) => {
    const file = write('totals.csv', csv(lines));
    const input = await read(file, { target: 'power' });
    expect([input.rows.map(({ actual }) => actual), input.rejected]).toEqual([rows.map((row) => row[2]), rejected]);
    expect(await query([file], 'sum(power) AS power')).toMatchObject({ rows: [{ power: 1045 }], rejected });
  });

  it.each([
    ['a large last row', [...named, ['m1', 900, 5000]]],
    ['a category named so', [...named, ['max', 20, 101], ['max', 21, 102]]],
    ['a row with no values', [...named, ['m1', '', '']]],
  ])('are not %s', async (_, lines) => {
    expect((await read(write('plain.csv', csv(lines)), { target: 'power' })).count).toBe(lines.length - 1);
  });

  it.each(['Mill', '81'])('do not include a last trip from a station named Total, among ones like %s', async (from) => {
    const text = `from,to,start\n${`${from},Gate,2021-03-04 08:00\n`.repeat(9)}Total,Gate,2021-03-04 09:00\n`;
    expect((await read(write('total.csv', text))).count).toBe(10);
  });
});

describe('a placeholder date', () => {
  const withTimes = (start, end, time = iso) =>
    write('cancelled.csv', csv([HEADER, ...tripRows({ time }), [start, end, '', 81, 9, 'member']]));

  it.each(['1970-01-01 00:00:00', '1969-12-31 19:00:00', '2000-01-01 00:00:00'])(
    'sets a trip aside: %s',
    async (date) => {
      expect(isPlaceholderTime(Date.parse(`${date}Z`))).toBe(true);
      const rejected = { placeholder_time: 1 };
      expect(await read(withTimes(date, date))).toMatchObject({ trips: TRIPS, rejected });
      expect(await query([withTimes(date, date)], '1')).toMatchObject({ count: 5, rejected });
    },
  );

  it('may be an epoch of 0', async () => {
    expect((await read(withTimes(0, 0, (time) => time / 1000))).trips).toEqual(TRIPS);
  });

  it('as an end leaves the trip without one', async () => {
    expect((await read(withTimes('2021-03-15 08:00:00', '1970-01-01 00:00:00'))).trips[5].seconds).toBeNaN();
  });

  it('is none in a file that counts from 1970', async () => {
    const trips = TRIPS.map((trip, row) => ({ ...trip, time: row * 60_000 }));
    expect((await read(write('early.csv', csv([HEADER, ...tripRows({}, trips)])))).trips).toEqual(trips);
  });
});

describe('a row that repeats', () => {
  const header = ['trip_id', ...HEADER];
  const rows = tripRows().map((cells, row) => [`t${row}`, ...cells]);

  it('with its id is set aside, whatever its index', async () => {
    const indexed = [...rows, rows[1], rows[1]].map((cells, row) => [row, ...cells]);
    const [file, rejectsFile] = [write('twice.csv', csv([['', ...header], ...indexed])), path('rejects.csv')];
    expect(await read(file, { rejectsFile })).toMatchObject({ trips: TRIPS, rejected: { repeated_row: 2 } });
    expect(readFileSync(rejectsFile, 'utf8')).toMatch(/,6,repeated_row,"5,t1,.*\n.*,7,repeated_row,/);
    expect((await query([file], 'trip_id')).rows).toEqual(rows.map(([id]) => ({ trip_id: id })));
  });

  it('is found far down a file, and in files that overlap', async () => {
    const many = Array.from({ length: 5000 }, (_, row) => rows[row % 5].with(0, `t${row}`));
    const parts = [[...many.slice(0, 3000), many[7]], many.slice(2000), many.slice(10, 20)];
    const files = parts.map((part, index) => write(`part${index}.csv`, csv([header, ...part])));
    const input = await read(files);
    expect(input.rows.map(({ start }) => start.id).sort()).toEqual(many.map(([id]) => id).sort());
    expect(input).toMatchObject({ count: 5000, rejected: { repeated_row: 1011 } });
    const replayed = (await read(files[1])).sources.map(({ digest }) => digest);
    expect((await read(files, { skipDigests: replayed })).count).toBe(2000);
  });

  it.each([
    ['the file has no id', [HEADER, ...tripRows(), ...tripRows()], {}],
    ['its id is empty', [header, ...rows, ...rows.map(() => rows[0].with(0, ''))], {}],
    ['only its id is the same', [header, ...rows, ...rows.map((cells) => cells.with(5, 7))], { id: 'trip_id' }],
    ['--column says that there is no id', [header, ...rows, ...rows], { id: '' }],
  ])('is kept where %s', async (_, lines, columns) => {
    expect((await read(write('friends.csv', csv(lines)), { columns })).count).toBe(10);
  });
});

describe('tables in two formats', () => {
  const days = (month, powers) => powers.map((power, day) => [new Date(Date.UTC(2021, month, 13 + day)), 7, power]);
  const text = 'date,heat,power\n13/03/2021,7,1.2\n14/03/2021,7,2.6\n';

  it.each([
    ['one where they differ by rounding', days(2, [1.24, 2.55]), 2],
    ['two where a value differs', days(2, [1.24, 2.7]), 4],
    ['two where the dates differ', days(3, [1.2, 2.6]), 4],
    ['two where one is longer', days(2, [1.2, 2.6, 3]), 5],
  ])('are %s', async (_, rows, count) => {
    const archive = zip({ 'a.csv': text, 'a.xlsx': workbook({ data: [['date', 'heat', 'power'], ...rows] }) });
    expect((await read(write('both.zip', archive), { target: 'power' })).count).toBe(count);
  });
});
