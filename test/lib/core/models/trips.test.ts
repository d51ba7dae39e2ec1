import { describe, expect, it } from 'vitest';
import { mix } from '../../../../lib/base/random.ts';
import { pairMedian } from '../../../../lib/core/baselines/pair-median.ts';
import { FeatureBuffer } from '../../../../lib/core/features/feature-buffer.ts';
import { TRIP } from '../../../../lib/core/features/features.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import {
  cellOf,
  countOf,
  emptyCrossTable,
  moveWeight,
  weightOf,
} from '../../../../lib/core/models/trips/cross-table.ts';
import { mean, TRIPS, trained, withFeatures } from './streams.ts';

const sgd = { ...TRIPS.settings, model: 'sgd' };
const NO_POINTS = { [TRIP.originLatitude]: NaN, [TRIP.originLongitude]: NaN, [TRIP.geodesicMetres]: NaN };

describe.each(['line', 'sgd', 'trees', 'blend'])('%s', (model) => {
  it('learns round trips and unknown places apart, and is not thrown by a point across the world', async () => {
    const odd = [
      (trip) => ({ ...withFeatures(trip, { [TRIP.roundTrip]: 1, [TRIP.geodesicMetres]: 0 }), actual: 2400 }),
      (trip) => ({ ...withFeatures(trip, NO_POINTS), actual: 300 }),
    ];
    const trips = TRIPS.examples(1400).map((trip, index) => odd[index % 5]?.(trip) ?? trip);
    trips[102] = withFeatures(trips[102], { [TRIP.geodesicMetres]: 8e6 });
    const { estimates } = await trained({ ...TRIPS.settings, model }, trips);
    const ratios = trips.map(
      (trip, index) => estimates[index].prediction / (odd[index % 5] ? trip.actual : trip.truth),
    );
    for (const kind of [0, 1, 2]) {
      expect(Math.abs(mean(ratios.filter((_, index) => index > 1100 && index % 5 === kind)) - 1)).toBeLessThan(0.2);
    }
  });

  it('keeps predictions and intervals within the duration limits', async () => {
    const settings = { ...TRIPS.settings, model, minDurationSeconds: 400, maxDurationSeconds: 700 };
    const trips = TRIPS.examples(800).filter(({ actual }) => actual >= 400 && actual <= 700);
    const { estimates } = await trained(settings, trips);
    expect(Math.min(...estimates.map(({ low }) => low))).toBe(400);
    expect(Math.max(...estimates.map(({ high }) => high))).toBe(700);
  });
});

it.each([0.5, 0.8, 0.95])('an interval of %d holds that share for each kind of rider', async (coverage) => {
  const trips = TRIPS.examples(10_000);
  const { estimates } = await trained({ ...sgd, coverage }, trips);
  const [members, casual] = [1, 2].map((rider) => {
    const own = trips.flatMap(({ features, actual }, i) =>
      features[TRIP.rider] === rider ? [{ ...estimates[i], actual }] : [],
    );
    expect(
      Math.abs(mean(own.map(({ low, high, actual }) => +(low <= actual && actual <= high))) - coverage),
    ).toBeLessThan(0.03);
    return mean(own.map(({ low, high }) => Math.log(high / low)));
  });
  expect(casual).toBeGreaterThan(2 * members);
});

it('sgd uses a feature that the user opted into', async () => {
  const slowed = (trip, slow) => ({
    ...withFeatures(trip, { [TRIPS.own + 1]: slow }),
    actual: trip.actual * (1 + slow),
  });
  const trips = TRIPS.examples(3000);
  const { predictor } = await trained(
    sgd,
    trips.map((trip, index) => slowed(trip, index % 2)),
  );
  const [quick, slow] = [0, 1].map((flag) =>
    mean(trips.slice(-50).map((trip) => predictor.predict(slowed(trip, flag).features).prediction)),
  );
  expect(slow / quick).toBeCloseTo(2, 0.7);
});

it('the line finds the intercept and slope of trips that lie on one', async () => {
  const trips = TRIPS.examples(4000).map((trip) => ({
    ...trip,
    actual: 90 + 0.4 * trip.features[TRIP.geodesicMetres],
  }));
  const { predictor } = await trained({ ...sgd, model: 'line' }, trips);
  const [, intercept, slope] = /^seconds = (\S+) \+ (\S+) × metres$/.exec(predictor.explain().equation);
  expect(Number(intercept)).toBeCloseTo(90, 0);
  expect(Number(slope)).toBeCloseTo(0.4, 3);
});

it("the pair's running median passes over a few very long trips", () => {
  const buffer = new FeatureBuffer(sgd, [pairMedian.columns], 1);
  const outputs = new Float64Array(1);
  buffer.write(0, TRIPS.examples(1)[0].features);
  const median = pairMedian.open(pairMedian.start(sgd), sgd)(buffer, outputs, Int32Array.of(0));
  for (let trip = 0; trip < 200; trip++) {
    buffer.actual[0] = [550, 6000, 600, 500, 650][trip % 5];
    median.learn(0);
  }
  median.predict(0);
  expect(outputs[0]).toBeCloseTo(600, -1.5);
});

it('a full table keeps the weight of a busy key among millions of passing ones', () => {
  const table = emptyCrossTable();
  for (let key = 1; key <= 2e6; key++) {
    moveWeight(table, mix(key), -0.01);
    if (key % 2000 === 0) moveWeight(table, 12_345_678, 0.001);
  }
  expect(weightOf(cellOf(table, 12_345_678))).toBeCloseTo(1, 1);
  expect(countOf(cellOf(table, 12_345_678))).toBeGreaterThan(950);
});

it('a warm start is refused in words if the model is of another family, other columns or a later format', () => {
  const from = new Learner(sgd).predictor.parameters;
  expect(() => new Learner({ ...sgd, model: 'line' }, { from })).toThrow('Use --model sgd');
  expect(() => new Learner({ ...sgd, features: [] }, { from })).toThrow('trips with 3 feature columns');
  expect(() => new Learner(sgd, { from: { ...from, head: { ...from.head, format: 3 } } })).toThrow('format 3');
});
