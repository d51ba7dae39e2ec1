import { expect, it } from 'vitest';
import { leastSquares } from '../../../../lib/core/baselines/least-squares.ts';
import { parametersFromFit } from '../../../../lib/core/models/from-fit.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { errorOf, mean, READINGS, trained, withFeatures } from './streams.ts';

const sgd = { ...READINGS.settings, model: 'sgd' };
const readings = READINGS.examples(3200);
const [lessons, unseen] = [readings.slice(0, 3000), readings.slice(3000)];
const covered = (estimates, examples) =>
  mean(estimates.map(({ low, high }, index) => +(low <= examples[index].actual && examples[index].actual <= high)));

it("the equation is in the columns' own units, and the interval holds 80%", async () => {
  const { predictor, estimates } = await trained(sgd, lessons);
  const [, slope] = /^output = \S+ \+ (\S+) × load \+ 0 × idle \+ effect of make$/.exec(predictor.explain().equation);
  expect(Number(slope)).toBeCloseTo(3, 0.5);
  expect(covered(estimates, lessons)).toBeCloseTo(0.8, 1.3);
});

it('the interval is wider for a reading with a blank', async () => {
  const { predictor } = await trained(sgd, lessons);
  const [whole, blank] = [unseen[0], withFeatures(unseen[0], { 0: NaN })].map(({ features }) =>
    predictor.predict(features),
  );
  expect(blank.high - blank.low).toBeGreaterThan(1.2 * (whole.high - whole.low));
});

it.each([
  ['a wild first outcome', (reading, index) => (index === 0 ? { ...reading, actual: 1e12 } : reading)],
  ['a target that stood still', (reading, index) => (index < 1000 ? { ...reading, actual: 7 } : reading)],
  [
    'a change of unit in the target',
    (reading, index) => (index < 1000 ? { ...reading, actual: reading.actual * 1e6 } : reading),
  ],
])('sgd and its interval recover from %s', async (_, change) => {
  const { predictor } = await trained(sgd, lessons.map(change));
  expect(errorOf(predictor, unseen)).toBeLessThan(0.8);
  expect(
    covered(
      unseen.map(({ features }) => predictor.predict(features)),
      unseen,
    ),
  ).toBeCloseTo(0.8, 0.7);
});

it('the blend leans on the trees where the truth is curved, and on sgd where it is straight', async () => {
  const curved = lessons.map((reading) => ({
    ...reading,
    actual: reading.actual + 3 * (reading.features[0] - 10) ** 2,
  }));
  const shareOn = async (examples) =>
    (await trained({ ...sgd, model: 'blend' }, examples.slice(0, 700))).predictor.parameters.head.trees.share;
  expect(await shareOn(curved)).toBeGreaterThan(0.7);
  expect(await shareOn(lessons)).toBeLessThan(0.3);
});

it('the least-squares baseline is exact beside a constant column and a huge offset', () => {
  const baseline = leastSquares.open(leastSquares.start(sgd), sgd);
  for (let step = 0; step < 50; step++) baseline.learn([1e9 + step, 5, 1], 7 + 2 * step);
  expect(baseline.predict([1e9 + 100, 5, 1])).toBeCloseTo(207, 4);
});

it('a version made from a batch fit predicts by its coefficients, with an interval from its residuals', () => {
  const settings = { ...sgd, features: sgd.features.slice(0, 1) };
  const columns = [Float64Array.from({ length: 1000 }, (_, row) => row)];
  const target = columns[0].map((value) => 7 + 2 * value + ((value * 37) % 101) / 10 - 5);
  const parameters = parametersFromFit(settings, { intercept: 7, coefficients: [2] }, { columns, target });
  const { low, prediction, high } = loadPredictor(settings, parameters).predict([400]);
  expect(prediction).toBeCloseTo(807, 9);
  expect(high - low).toBeGreaterThan(6.5);
  expect(high - low).toBeLessThan(9.5);
});
