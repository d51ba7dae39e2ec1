import { afterEach, expect, test } from 'vitest';
import { TRIP } from '../../../../lib/core/features/features.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { MODELS } from '../../../../lib/core/models/model-table.ts';
import { READINGS, TRIPS, trained, withFeatures } from './streams.ts';

/** Repeats the last outcome, times `factor`. */
const echo = (factor = 1) => ({
  start: () => ({ last: null, name: 'echo' }),
  open: (state) => ({
    predict: () => state.last ?? Number.NaN,
    learn(_, outcome) {
      state.last = factor * outcome;
    },
  }),
});

function settingsWith(entry, stream) {
  MODELS.echo = entry;
  return { ...stream.settings, model: 'echo' };
}

afterEach(() => {
  delete MODELS.echo;
});

test('an unknown name, or a model of another kind of stream, is refused in words', () => {
  expect(() => new Learner({ ...TRIPS.settings, model: 'toString' })).toThrow('There is no "toString" model');
  expect(() => new Learner(settingsWith({ trips: echo() }, READINGS))).toThrow(
    'The echo model does not predict readings. Use one of line, sgd',
  );
});

test("a model's version of trips does not serve its readings", () => {
  const model = echo();
  const { parameters } = new Learner(settingsWith({ trips: model, readings: model }, TRIPS)).predictor;
  expect(() => loadPredictor({ ...READINGS.settings, model: 'echo' }, parameters)).toThrow('made for trips');
});

test('a trip gets 13 km/h from a model with nothing to say, and never more than the longest duration', async () => {
  const trips = TRIPS.examples(51).map((trip) => withFeatures(trip, { [TRIP.geodesicMetres]: 700 }));
  const { estimates } = await trained(settingsWith({ trips: echo(1000) }, TRIPS), trips);
  expect([estimates[0].prediction, estimates[50].prediction]).toEqual([expect.closeTo(0.28 * (700 + 300)), 7200]);
});

test('a state may hold null and text, but no number that is not finite', async () => {
  const isFiniteAfter = async (count) =>
    (
      await trained(settingsWith({ readings: echo(Infinity) }, READINGS), READINGS.examples(count))
    ).predictor.isFinite();
  expect([await isFiniteAfter(0), await isFiniteAfter(1)]).toEqual([true, false]);
});

test('trees grow over a plain model, and its stored version gives the same numbers', async () => {
  const settings = settingsWith({ readings: echo(), trees: 'blended' }, READINGS);
  const [{ features }, ...readings] = READINGS.examples(300);
  const { predictor } = await trained(settings, readings);
  const estimate = loadPredictor(settings, structuredClone(predictor.parameters)).predict(features);
  expect(estimate).toEqual(predictor.predict(features));
  expect([estimate.rawScore, Number.isFinite(estimate.treeScore)]).toEqual([readings.at(-1).actual, true]);
});
