import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { iso, read } from './sample-files.ts';

const { write } = scratchFolder();
const readings = async (text, options) => {
  const input = await read(write('readings.csv', text), { target: 'power', ...options });
  return {
    ...input,
    values: input.rows.map(({ start, actual }) => [start.values, actual]),
    times: input.rows.map(({ start }) => start.time),
  };
};

describe('readings', () => {
  const expected = [
    [{ heat: 14.5, pressure: 1024.25 }, 463.5],
    [{ heat: null, pressure: 998 }, 444],
    [{ heat: -2, pressure: 1001.5 }, Number.NaN],
  ];

  it.each([
    ['plain', 'heat,pressure,power\n14.5,1024.25,463.5\n,998,444\n-2,1001.5,\n'],
    ['German', 'Anlage 7\nheat;pressure;POWER\n14,5;1.024,25;463,5\nNaN;998;444\n-2;1.001,5;NA\n'],
    ['unit-labelled', 'heat,pressure,power\n°C,hPa,MW\n14.5,1024.25,463.5\n,998,444\n(2),1001.5,\n'],
    ['indexed', ',heat,pressure,power\n0,14.5,1024.25,463.5\n1,\\N,998,444\n2,-2,1001.5,null\n'],
  ])('are the same from a %s file, a second apart', async (_, text) => {
    expect(await readings(text, { startTime: 5000 })).toMatchObject({ values: expected, times: [5000, 6000, 7000] });
  });

  it.each([
    ["Spark's layout", '-0.5,1 0 3\n2,4 5.5 0\n'],
    ['libsvm', '-0.5 1:1 3:3\n2 1:4 2:5.5 # a remark\n'],
  ])('come from %s', async (_, text) => {
    expect((await readings(text, { target: 'label' })).values).toEqual([
      [{ f1: 1, f2: 0, f3: 3 }, -0.5],
      [{ f1: 4, f2: 5.5, f3: 0 }, 2],
    ]);
  });

  it('take their times and ids from the file, and text as categories', async () => {
    const text = 'id,Date,Time,mode,power\nb,14/03/2021,18.00.00,eco,2\na,14/03/2021,17.00.00,full,1\n';
    const { rows, features } = await readings(text);
    expect(features).toEqual([{ name: 'mode', kind: 'category' }]);
    expect(rows.map(({ start }) => [start.id, iso(start.time), start.values])).toEqual([
      ['a', '2021-03-14 17:00:00', { mode: 'full' }],
      ['b', '2021-03-14 18:00:00', { mode: 'eco' }],
    ]);
  });

  it.each([
    [['01:00', '01:30', '01:00', '01:30', '02:00'], 1800],
    [['00:00', '01:00', '01:00', '02:00'], 3600],
  ])('stay in order through the repeated hour: %s', async (clocks, gapSeconds) => {
    const text = `time,heat,power\n${clocks.map((clock, row) => `2021-11-07 ${clock},1,${row}\n`).join('')}`;
    const { times, values } = await readings(text, { timezone: 'America/Montreal' });
    expect(values.map(([, power]) => power)).toEqual([...clocks.keys()]);
    expect(times).toEqual(clocks.map((_, row) => times[0] + row * gapSeconds * 1000));
  });

  it('may have hundreds of columns', async () => {
    const numbers = Array.from({ length: 300 }, (_, column) => column + 0.5);
    const { values } = await readings(`${numbers.map((number) => `s${number}`)},power\n${numbers},7\n`);
    expect([Object.values(values[0][0]), values[0][1]]).toEqual([numbers, 7]);
  });

  it('keep the first column of a file with no header', async () => {
    expect((await readings('1,5\n2,6\n', { target: 'column2' })).values[1]).toEqual([{ column1: 2 }, 6]);
  });

  it('warn where a mark may be a decimal one or group thousands', async () => {
    const { values, warnings } = await readings('Log of the north hall; second floor\nheat;power\n1.234;2\n3.125;4\n');
    expect(values[0]).toEqual([{ heat: 1.234 }, 2]);
    expect(warnings.join()).toContain('"heat" is taken as a decimal one');
  });

  it('warn of cells that are not numbers', async () => {
    const { values, warnings } = await readings(`heat,power\n${'1,2\n'.repeat(9)}broken,2\n`);
    expect(values[9]).toEqual([{ heat: null }, 2]);
    expect(warnings.join()).toContain('1 cell of "heat" (first: row 10)');
  });

  it('need a target that exists, and is no feature', async () => {
    await expect(readings('heat,powr\n1,2\n')).rejects.toThrow('Did you mean "powr"?');
    await expect(readings('heat,power\n1,2\n', { features: ['Power'] })).rejects.toThrow('is the target');
  });
});
