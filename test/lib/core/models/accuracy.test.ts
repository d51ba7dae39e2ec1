import { expect, it } from 'vitest';
import { backtest } from '../../../../pipeline/backtest.ts';
import { describeWithRealData, realData } from '../../../support/real-data.ts';
import { mean } from './streams.ts';

const LARGE_SEGMENT = 1000;
const SLOW_MS = 300_000;

// Each limit rests on a corrector that was built apart in Python, with LightGBM over the same signals.
const CITIES = [
  ['Bixi', 235.2, ['bixi/OD_2018-04-28.csv', 'bixi/Stations_2018.csv']],
  ['Pittsburgh', 579, ['pittsburgh']],
  ['Jersey City', 166.5, [1, 2, 3, 4, 5, 6, 7].map((month) => `jersey-city/JC-20160${month}-citibike-tripdata.csv`)],
  ['Chicago', 265, ['chicago']],
  ['New York taxis', 184, ['taxi/durations_2016.csv.gz']],
];

async function run(files, options = {}) {
  const rows = [];
  const onPrediction = (prediction, actual) => rows.push({ ...prediction, actual });
  return { rows, report: await backtest(files.map(realData), { ...options, onPrediction }) };
}

/** The mean width of prediction × (a, b), with the one a and b that give this coverage in hindsight. */
function globalRatioWidth(rows, coverage) {
  const scored = rows.filter(({ actual, geodesicMetres }) => actual >= 60 && actual <= 7200 && geodesicMetres > 0);
  const ratios = Float64Array.from(scored, ({ actual, prediction }) => actual / prediction).sort();
  const [low, high] = [0.5 - coverage / 2, 0.5 + coverage / 2].map(
    (share) => ratios[Math.floor(share * ratios.length)],
  );
  return (high - low) * mean(scored.map(({ prediction }) => prediction));
}

describeWithRealData('accuracy on real files', () => {
  it('intervals nearly hold on 21 minutes of Bixi, in which few trips end', async () => {
    const { report } = await run(['bixi/DonneesOuverte2022.csv'], { model: 'sgd' });
    expect(report.interval.coverage).toBeGreaterThan(0.76);
  });

  it.each(CITIES)(
    'the default model on %s has an MAE under %d s, and narrow intervals that hold',
    { timeout: SLOW_MS },
    async (_, limit, files) => {
      const { report, rows } = await run(files);
      const { scores, interval, segments } = report;
      const large = segments.filter(({ n }) => n >= LARGE_SEGMENT);
      expect(scores.served.mae).toBeLessThan(limit);
      expect(Math.abs(interval.coverage - 0.8)).toBeLessThan(0.02);
      expect(large.length).toBeGreaterThan(8);
      expect(large.filter(({ coverage }) => Math.abs(coverage - 0.8) > 0.05)).toEqual([]);
      expect(interval.meanWidth).toBeLessThan(globalRatioWidth(rows, interval.coverage));
    },
  );

  it.each([
    ['blend', 3.41],
    ['sgd', 4.707],
  ])('%s has an RMSE under %d on the power plant from row 1,001 on', { timeout: SLOW_MS }, async (model, limit) => {
    const { rows } = await run(['plant/Folds5x2_pp.csv'], { target: 'PE', model });
    expect(Math.sqrt(mean(rows.slice(1000).map(({ prediction, actual }) => (prediction - actual) ** 2)))).toBeLessThan(
      limit,
    );
  });
});
