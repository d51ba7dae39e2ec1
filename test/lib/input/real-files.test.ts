import { expect, it } from 'vitest';
import { describeWithRealData, realData } from '../../support/real-data.ts';
import { read } from './sample-files.ts';

// The expected counts are the files' own lines, less the header.
describeWithRealData("operators' own files", () => {
  it.each([
    ['bixi/OD_2018-04-28.csv', 17_400],
    ['pittsburgh', 76_419],
    ['chicago/202102-divvy-tripdata.zip', 49_622],
    ['helsinki', 26_528],
    ['oslo/2021-12.csv', 15_230],
    ['taxi/yellow_2016-03.csv', 24_422],
    ['taxi/yellow-cut-off.csv', 15_242],
  ])('%s has every row accounted for, in order, with durations of minutes', async (name, lines) => {
    const { trips, read: rowsRead } = await read(realData(name));
    expect(rowsRead).toBe(lines);
    expect(trips.length).toBeGreaterThan(0.99 * lines);
    expect(trips.every(({ time }, row) => row === 0 || time >= trips[row - 1].time)).toBe(true);
    expect(trips.filter(({ seconds }) => seconds >= 60 && seconds <= 7200).length).toBeGreaterThan(0.85 * lines);
  });

  it("the plant's workbook gives the readings of its CSV", async () => {
    const values = async (name) =>
      (await read(realData(name), { target: 'PE' })).rows.map(({ start, actual }) => [start.values, actual]);
    expect(await values('plant/Folds5x2_pp.xlsx')).toEqual(await values('plant/Folds5x2_pp.csv'));
  });
});
