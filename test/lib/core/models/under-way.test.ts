import { expect, test } from 'vitest';
import { underWay } from '../../../../lib/core/models/trips/under-way.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { backtest } from '../../../../pipeline/backtest.ts';
import { describeWithRealData, realData } from '../../../support/real-data.ts';

const atStart = { prediction: 600, low: 420, high: 950 };

test("a trip that has only just begun has the start's answer", () => {
  expect(underWay(atStart, 20, DEFAULT_SETTINGS)).toEqual({ ...atStart, remaining: 580 });
  expect(Math.abs(underWay(atStart, 60, DEFAULT_SETTINGS).prediction - 600)).toBeLessThan(5);
});

test.each([
  [atStart, 0.8],
  [atStart, 0.5],
  [atStart, 0.99],
  [{ prediction: 60, low: 60, high: 60 }, 0.8],
  [{ prediction: 7200, low: 3000, high: 7200 }, 0.8],
])('the arrival of %j at coverage %d is always still to come, and never moves earlier', (start, coverage) => {
  let before = 0;
  for (let elapsed = 60; elapsed < 3e7; elapsed *= 1.3) {
    const { prediction, low, high, remaining } = underWay(start, elapsed, { ...DEFAULT_SETTINGS, coverage });
    expect([elapsed < low, low < prediction, prediction < high, remaining > 0]).toEqual([true, true, true, true]);
    expect(prediction).toBeGreaterThanOrEqual(before);
    before = prediction;
  }
});

describeWithRealData('a day of Bixi', () => {
  const run = (options) =>
    backtest([realData('bixi/OD_2018-04-28.csv')], { stations: [realData('bixi/Stations_2018.csv')], ...options });

  // 305.0 is the error of the median of the first half's ratios that last as long, and 434.2 that of the exact running median.
  test('is predicted well at minute ten', async () => {
    const rows = [];
    await run({ onPrediction: (made, actual) => rows.push({ ...made, actual }) });
    const out = rows
      .slice(rows.length / 2)
      .filter(({ origin, destination, actual }) => origin !== destination && actual > 600)
      .map((row) => ({ ...row, ...underWay(row, 600, DEFAULT_SETTINGS) }));
    const mean = (of) => out.reduce((sum, row) => sum + of(row), 0) / out.length;
    expect(mean(({ prediction, actual }) => Math.abs(prediction - actual))).toBeLessThan(305);
    expect(Math.abs(mean(({ low, high, actual }) => +(low <= actual && actual <= high)) - 0.8)).toBeLessThan(0.05);
  });

  test("is predicted without destinations 3% better than by the origin's median", async () => {
    const { scores, interval } = await run({ hideDestination: true, model: 'sgd' });
    expect(scores.origin_median.mae / 434.2).toBeCloseTo(1, 2);
    expect(scores.served.mae).toBeLessThan(0.97 * 434.2);
    expect(Math.abs(interval.coverage - 0.8)).toBeLessThan(0.02);
  });
});
