import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { csv, query, read } from './sample-files.ts';

const { write } = scratchFolder();
const between = (low, high, count = 40) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));
const times = (value, count = 5) => Array(count).fill(value);

async function powers(values, options) {
  const file = write('power.csv', csv([['power', 'heat'], ...values.map((value, row) => [value, 10 + (row % 7)])]));
  const { rows, notes, warnings } = await read(file, { target: 'power', ...options });
  return { values: rows.map(({ actual }) => actual), notes: notes.join(), warnings: warnings.join() };
}

describe('a value far outside the rest', () => {
  it.each([
    ['-999', between(-5, 30), times(-999)],
    ['9999', between(990, 1030), times(9999)],
    ['999.9', between(0, 40), times(999.9)],
    ['-99 among large amounts', between(0, 50_000), times(-99)],
    ['one -9999', between(0, 40), [-9999]],
    ['-200 in most rows', between(1, 12), times(-200, 400)],
    ['three markers', between(0, 40), [...times(-999), ...times(-9999), ...times(9999)]],
    ['65535 after the first rows', between(300, 900, 1200), times(65_535)],
  ])('is missing, with a note: %s', async (_, good, markers) => {
    const { values, notes, warnings } = await powers([...good, ...markers, good[1]]);
    expect(values).toEqual([...good, ...markers.map(() => Number.NaN), good[1]]);
    expect([notes, warnings]).toEqual([expect.stringContaining(`${markers[0]} marks a missing value`), '']);
  });

  it.each([
    [5000, between(0, 40)],
    [-1, between(990, 1030)],
    [-200, between(2, 1500)],
  ])('is kept, with a warning, where it may be meant: %s', async (value, good) => {
    const { values, warnings } = await powers([...times(value), ...good]);
    expect([values[0], warnings]).toEqual([value, expect.stringContaining(`--missing ${value}`)]);
  });

  it('is missing where another column shows it to be a marker, for describe and fit too', async () => {
    const rows = [...between(2, 1500).map((nox) => [nox, 1 + nox / 500]), ...times([-200, -200])];
    const { rows: lows } = await query([write('air.csv', csv([['nox', 'co'], ...rows]))], 'min(nox) AS nox');
    expect(lows).toEqual([{ nox: 2 }]);
  });
});

it.each([
  ['a true zero', [...times(0, 20), ...between(420, 495)]],
  ["a night's standstill", [...times(-2.5, 20), ...between(420, 495)]],
  ["a sensor's ceiling", [...between(0, 940), ...times(999.9, 20)]],
  ['a humidity of 99', [...between(30, 96), ...times(99, 20)]],
  ['off and full power', [...times(0, 20), ...times(5000, 20)]],
  ['a set point', [...times(-200), ...times(-100), ...times(0), ...times(100), ...times(200)]],
  ['one spike', [8000, ...between(0, 40)]],
])('%s is no marker', async (_, good) => {
  expect(await powers(good)).toMatchObject({ values: good, warnings: '' });
});

describe('--missing', () => {
  it('names numbers, however they are written, and words', async () => {
    const { values, warnings } = await powers([7, '7.0', 'ERR', 'err', 'ERR', 8], { missing: ['7', 'Err'] });
    expect([values, warnings]).toEqual([[...times(Number.NaN), 8], '']);
  });

  it('none keeps every number', async () => {
    const all = [...times(-999), ...between(0, 40)];
    expect(await powers(all, { missing: ['none'] })).toMatchObject({ values: all, warnings: '' });
  });
});
