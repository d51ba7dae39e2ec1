import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { CLEAN, csv, HEADER, read, STATIONS, TRIPS, tripRows } from './sample-files.ts';

const { write, path } = scratchFolder();
const ROWS = tripRows();
const withNotes = (notes) =>
  csv([[...HEADER, 'remark'], ...ROWS.map((cells, row) => [...cells, notes[row] ?? 'fine'])]);

describe('a file as people save it gives the trips of the clean file', () => {
  it.each(
    Object.entries({
      'as it is': CLEAN,
      'with a byte order mark and Windows line ends': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
      'with old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'with mixed line ends, and none at the end': CLEAN.replaceAll('casual\n', 'casual\r\n').trimEnd(),
      'in UTF-16 with tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
      'in big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'with semicolons and decimal commas': csv([HEADER, ...tripRows({ duration: (seconds) => `${seconds},0` })], ';'),
      'with thousands separators': csv([
        HEADER,
        ...tripRows({ duration: (seconds) => `"${seconds.toLocaleString('en')}.0"` }),
      ]),
      'in capitals, with spaces around cells': csv(
        [HEADER.map((name) => name.toUpperCase().replaceAll('_', ' ')), ...ROWS],
        ' , ',
      ),
      'with a title and blank rows': `Trips, March 2021\nExported,2021-04-01,,,,\n\n${CLEAN.replace('casual\n', 'casual\n\n,,,,,\n')}`,
      'with an index column': csv([['', ...HEADER], ...ROWS.map((cells, row) => [row, ...cells])]),
      "with R's unnamed row names": csv([HEADER, ...ROWS.map((cells, row) => [row + 1, ...cells])]),
      'with trailing commas': csv([HEADER, ...ROWS.map((cells) => [...cells, '', ''])]),
      'with padded ids': csv([HEADER, ...tripRows({ station: (id) => id.padStart(3, '0') })]),
      'with ids as decimals': csv([HEADER, ...tripRows({ station: (id) => `${id}.0` })]),
      'with durations missing': csv([
        HEADER,
        ...tripRows({ duration: (seconds) => ({ 425: 'NA', 95: '\\N' })[seconds] ?? seconds }),
      ]),
      'with line breaks in cells and stray quotes': withNotes([
        '"two,\nlines"',
        '"never closed',
        '12" wheel',
        '"a ""b"""',
      ]),
      'with thousands points': csv([HEADER, ...tripRows({ duration: (seconds) => seconds.toLocaleString('de') })], ';'),
      'with a NUL after each id': csv([HEADER, ...tripRows({ station: (id) => `${id}\0` })]),
      'newest first': csv([HEADER, ...ROWS.toReversed()]),
      'as psql draws it': `${csv([HEADER], ' | ')}-----+-----\n${csv(ROWS, ' | ')}(5 rows)\n`,
      'as mysql draws it': `+---+---+\n${[HEADER, ...ROWS].map((cells) => `| ${cells.join(' | ')} |\n`).join('')}+---+---+\n`,
    }),
  )('%s', async (_, content) => {
    expect(await read(write('trips.csv', content))).toMatchObject({ trips: TRIPS, read: TRIPS.length });
  });

  it('loses no row of a long file in which every row has a quoted line break', async () => {
    const remark = `"${'word '.repeat(40)}\r\n${'word, '.repeat(40)}"`;
    const rows = Array.from({ length: 6000 }, (_, row) => [...ROWS[0].with(3, row + 1), remark]);
    const { trips } = await read(write('long.csv', `A title\n${csv([[...HEADER, 'remark'], ...rows])}`));
    expect(trips.map(({ from }) => Number(from))).toEqual(rows.map((cells) => cells[3]));
  });

  it('reads names in a Windows code page, and takes them as ids', async () => {
    const header = HEADER.map((name) => name.replace('_id', '_name'));
    const text = csv([header, ...tripRows({ station: (id) => STATIONS[id].name })]);
    const { trips, notes } = await read(write('names.csv', Buffer.from(text, 'latin1')));
    expect(trips[0].from).toBe('Église & Mill');
    expect(notes.join()).toContain('windows-1252');
  });
});

describe('rows that cannot be used', () => {
  const spoiled = [
    HEADER,
    '=1+1,2021-03-05 10:00:00,60,9,81,member',
    ',2021-03-05 10:00:00,60,9,81,member',
    '2021-03-05 10:00:00,2021-03-05 10:01:00,60,NULL,81,member',
    '2021-03-05 10:00:00,2021-03-05 10:01:00,60,9,Mill, North,member',
    '2021-03-05 10:00:00,60,9,81,member',
    '2021-03-05 10:00:00,2021-03-05 10:01:00,60,9,8',
  ];

  it('are counted by reason and kept, where no spreadsheet runs them', async () => {
    const rejectsFile = path('rejects.csv');
    const {
      trips,
      read: rowsRead,
      rejected,
    } = await read(write('spoiled.csv', CLEAN + spoiled.join('\n')), { rejectsFile });
    const reasons = [
      'repeated_header',
      'unreadable_start_time',
      'no_start_time',
      'no_origin',
      'too_many_fields',
      'too_few_fields',
      'cut_off',
    ];
    expect({ trips, rowsRead, rejected }).toEqual({
      trips: TRIPS,
      rowsRead: 12,
      rejected: Object.fromEntries(reasons.map((reason) => [reason, 1])),
    });
    const lines = readFileSync(rejectsFile, 'utf8').trim().split('\n').slice(1);
    expect(lines.map((line) => line.split(',').slice(1, 3))).toEqual(
      reasons.map((reason, row) => [`${row + 6}`, reason]),
    );
    expect(lines[1]).toContain(`"'=1+1,`);
  });

  it('do not include one that lacks only its destination', async () => {
    const { trips, rejected } = await read(
      write('open.csv', `${CLEAN}2021-03-05 10:00:00,2021-03-05 10:01:00,60,9,,member\n`),
    );
    expect(rejected).toEqual({});
    expect(trips).toContainEqual(expect.objectContaining({ from: '9', to: null, seconds: 60 }));
  });

  it('are never written over the input', async () => {
    const file = write('precious.csv', CLEAN);
    await expect(read(file, { rejectsFile: file })).rejects.toThrow('would overwrite');
    expect(readFileSync(file, 'utf8')).toBe(CLEAN);
  });

  it('do not include trips with impossible coordinates or durations', async () => {
    const text =
      'start,end,start_lat,start_lon,end_lat,end_lon\n2021-03-05 10:00,2021-03-05 09:59,0,0,-1,-1\n2021-03-05 11:00,,48.5,2.2,148.5,2.2\n';
    const { rows } = await read(write('odd.csv', text));
    expect(rows.map(({ start, actual }) => [start.destination.latitude, actual])).toEqual([
      [-1, -60],
      [148.5, Number.NaN],
    ]);
  });
});
