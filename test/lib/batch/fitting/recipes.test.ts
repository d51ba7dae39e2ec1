import { expect, it } from 'vitest';
import { meanOf } from '../../../../lib/batch/fitting/dataset.ts';
import { describeWithRealData, realData } from '../../../support/real-data.ts';
import { fitFiles } from './fit-files.ts';

/** To the digits that are written. */
const expectDigits = (value, written) => expect(value.toFixed(written.split('.')[1].length)).toBe(written);

describeWithRealData('the Bixi recipe on Pittsburgh 2016', () => {
  const trips = [1, 2, 3, 4].map((quarter) => realData(`pittsburgh/healthyride-rentals-2016-q${quarter}.csv`));
  const bixi = (flags) =>
    fitFiles(trips, {
      recipe: 'bixi-regression',
      stations: realData('pittsburgh/HealthyRideStations2016.csv'),
      routes: realData('pittsburgh/gmap.csv'),
      ...flags,
    });

  it('descends as Spark does, and beats the route’s estimate', async () => {
    const result = await bixi({ split: 'none' });
    expect(result.rows).toMatchObject({ read: 76_419, train: 31_798, test: 0 });
    const lossAt = (step) => result.descent.losses.find((point) => point.step === step).loss;
    expect(lossAt(0)).toBeCloseTo(0.6032864172716194, 13);
    expect(lossAt(1)).toBeCloseTo(0.48564127900172255, 13);
    expect(lossAt(1000)).toBeCloseTo(0.01395380319356091, 13);
    expect(result.descent.weights[0]).toBeCloseTo(0.11581233114395711, 12);
    expect(result.descent.weights[1]).toBeCloseTo(0.21356225812103655, 12);
    expectDigits(result.intercept, '833.8488');
    expectDigits(result.coefficients.route_m, '0.15487996');
    expectDigits(result.train.rmse, '1202.80');
    expectDigits(result.route.train.rmse, '1380.20');
    expect(result.warnings).toEqual([]);
  });

  it('takes Spark’s first step, and least squares finds the optimum that descent stops short of', async () => {
    const [optimum, firstStep] = (await bixi({ split: 'none', iterations: 1, algorithm: 'gd,linear' })).models;
    expect(firstStep.descent.weights[0]).toBeCloseTo(0.892294981776697, 13);
    expect(firstStep.descent.weights[1]).toBeCloseTo(0.9713002234602985, 13);
    expectDigits(optimum.intercept, '915.41');
    expectDigits(optimum.coefficients.route_m, '0.12228');
  });

  it('switches to the geodesic with one flag, and tests on distances that it never trained on', async () => {
    const { coefficients, prepared } = await bixi({ feature: 'geodesic_m' });
    expect(Object.keys(coefficients)).toEqual(['geodesic_m']);
    const [trained, tested] = ['train', 'test'].map((part) => new Set(prepared.bench[part].features[0].values));
    expect([...tested].filter((metres) => trained.has(metres))).toEqual([]);
    expect(tested.size / (trained.size + tested.size)).toBeCloseTo(1 / 3, 1);
  });
});

describeWithRealData('the lpsa recipe', () => {
  it('stops where Spark does, with its error, and warns of both mistakes', async () => {
    const result = await fitFiles(realData('lpsa/lpsa.data'), { recipe: 'lpsa-sgd' });
    expect(result.descent).toMatchObject({ steps: 2, ending: 'tolerance' });
    expect(result.intercept).toBe(0);
    expect(result.train.mse).toBeCloseTo(7.451030996001437, 13);
    expect(result.best.predictions.train[0][0] * 1e8).toBeCloseTo(-6.538896995115336, 13);
    expect(result.warnings).toEqual([expect.stringMatching(/label itself/), expect.stringMatching(/learned nothing/)]);
  });

  it('has least squares on the eight real features to compare with', async () => {
    expectDigits((await fitFiles(realData('lpsa/lpsa.data'), { split: 'none' })).train.mse, '0.43919977');
  });
});

describeWithRealData('the power-plant recipe', () => {
  const plant = (flags) =>
    fitFiles(realData('plant/Folds5x2_pp.csv'), { recipe: 'power-plant', split: 'last', ...flags });

  it.each([
    [0, ['454.60927', '-1.97751311', '-0.23391642', '0.06208294', '-0.15805410']],
    [0.1, ['437.18103', '-1.9176786', '-0.25491161', '0.0784475', '-0.14699065']],
  ])('finds Spark’s line at a penalty of %d', async (penalty, written) => {
    const { intercept, coefficients, train } = await plant({ split: 'none', penalty });
    for (const [index, value] of [intercept, ...Object.values(coefficients)].entries())
      expectDigits(value, written[index]);
    if (penalty === 0) expectDigits(train.rmse, '4.557126');
  });

  it('scores least squares on the last 1,914 rows', async () => {
    const { rows, test, best, prepared } = await plant({ penalty: 0 });
    expect(rows).toMatchObject({ train: 7654, test: 1914 });
    expectDigits(test.rmse, '4.6617');
    const mean = meanOf(prepared.bench.test.label.values);
    expect(test.sparkExplainedVariance).toBeCloseTo(meanOf(best.predictions.test[0].map((p) => (p - mean) ** 2)), 9);
  });

  it.each([
    [{ algorithm: 'tree', depth: '2,3' }, 5.17],
    [{ algorithm: 'boosted', trees: 120, depth: '2,3' }, 3.94],
    [{ algorithm: 'forest' }, 3.31],
  ])('is within 2%% of the known error with %o', async (flags, rmse) => {
    expect((await plant(flags)).test.rmse).toBeLessThan(1.02 * rmse);
  });

  it('reaches 3.10 with cross-validated boosted trees', async () => {
    const tuned = { trees: 600, rate: 0.05, depth: '6,8', bins: 1023, columnShare: 0.5, minLeafRows: 5 };
    expect((await plant({ algorithm: 'boosted', ...tuned, threads: 2 })).test.rmse).toBeLessThanOrEqual(3.1);
  });
});

describeWithRealData('the taxi recipe', () => {
  it('keeps the tutorial’s trips, and each classifier is within 2% of the known AUC', async () => {
    const { rows, models, prepared } = await fitFiles(realData('taxi/yellow_2016-03.csv'), {
      recipe: 'taxi-tips',
      zones: realData('taxi/ZillowNeighborhoods-NY.shp'),
      split: 'last',
    });
    expect([rows.read, rows.train + rows.test]).toEqual([24_422, 20_297]);
    const { label, features } = prepared.dataset;
    expect(label.values.filter((good) => good === 1).length).toBe(12_358);
    const isUpperEast = (zone, row) => zone.categories[zone.values[row]] === 'Upper East Side';
    expect(label.values.filter((_, row) => isUpperEast(features[0], row) && isUpperEast(features[1], row)).length).toBe(
      1093,
    );
    const known = { logistic: 0.575, tree: 0.544, forest: 0.583, boosted: 0.574 };
    expect(models.map(({ algorithm }) => algorithm).sort()).toEqual(Object.keys(known).sort());
    for (const { algorithm, test } of models) expect(test.auc).toBeGreaterThan(0.98 * known[algorithm]);
  });
});
