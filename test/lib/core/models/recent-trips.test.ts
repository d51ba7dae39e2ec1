import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { mix, Random } from '../../../../lib/base/random.ts';
import { decodeState } from '../../../../lib/base/state-codec.ts';
import { explainPrediction } from '../../../../lib/core/explanation/explain-prediction.ts';
import { TRIP } from '../../../../lib/core/features/features.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { MODELS } from '../../../../lib/core/models/model-table.ts';
import { BLOCK_SHIFT } from '../../../../lib/core/models/written-blocks.ts';
import { packageFile } from '../../../../schemas/package-file.ts';
import { errorOf, mean, TRIPS, teach, trained, withFeatures } from './streams.ts';

// It has the memory, and no trees to wait for.
const sgd = { ...TRIPS.settings, model: 'remembering' };
beforeAll(() => {
  MODELS.remembering = { ...MODELS.sgd, recent: ['trips'] };
  return () => delete MODELS.remembering;
});
const trips = TRIPS.examples(6000);
const times = (trip, factor) => ({ ...trip, actual: factor * trip.actual, truth: factor * trip.truth });
const daysLater = (trip, days) => withFeatures(trip, { [TRIP.day]: trip.features[TRIP.day] + days });

/** What the memory multiplies the answer by, on average. */
function correctionOf(predictor, questions) {
  return mean(
    questions.map(({ features }) => {
      const { prediction } = predictor.predict(features);
      return prediction / (prediction - explainPrediction(sgd, predictor, features).conditions);
    }),
  );
}

describe('the memory of recent trips', () => {
  const next = trips.slice(3030, 3040);
  // One spell of five hours in three is slow, and the last has just begun.
  const slowed = trips.slice(0, 3030).map((trip, index) => times(trip, index % 300 < 100 ? 1.5 : 1));

  it('lengthens the next trips after slow ones, and fades by the time of the question', async () => {
    const { predictor } = await trained(sgd, slowed);
    expect(correctionOf(predictor, next)).toBeGreaterThan(1.04);
    const nextYear = next.map((trip) => daysLater(trip, 364));
    expect(correctionOf(predictor, nextYear)).toBeCloseTo(1, 3);
  });

  it('goes on after a trip whose clock was a year ahead', async () => {
    const { predictor } = await trained(sgd, slowed.with(2990, daysLater(slowed[2990], 364)));
    expect(correctionOf(predictor, next)).toBeGreaterThan(1.04);
  });

  it('learns that people ride back as they came', async () => {
    const random = new Random(3);
    const back = (trip) => {
      const { features } = trip;
      return withFeatures(trip, {
        [TRIP.originKey]: features[TRIP.destinationKey],
        [TRIP.destinationKey]: features[TRIP.originKey],
        [TRIP.originLatitude]: features[TRIP.destinationLatitude],
        [TRIP.destinationLatitude]: features[TRIP.originLatitude],
        [TRIP.hour]: features[TRIP.hour] + 0.5,
      });
    };
    const outings = trips
      .slice(0, 3000)
      .map((trip) => times({ ...trip, actual: trip.truth }, Math.exp(0.3 * random.normal())));
    const both = outings.flatMap((trip) => [trip, back(trip)]);
    const { estimates } = await trained(sgd, both);
    const [out, home] = [0, 1].map((leg) =>
      mean(
        both.flatMap(({ actual }, i) =>
          i > 3000 && i % 2 === leg ? [Math.abs(estimates[i].prediction - actual)] : [],
        ),
      ),
    );
    expect(home).toBeLessThan(0.8 * out);
  });
});

it("a stream's first and quickest trips do not narrow the intervals", async () => {
  const burst = trips.slice(0, 1000).map((trip) => withFeatures(trip, { [TRIP.hour]: 8, [TRIP.day]: 18_000 }));
  const ended = burst.toSorted((a, b) => a.actual - b.actual).slice(0, 400);
  const { predictor } = await trained(sgd, ended);
  const inside = burst.map(({ features, actual }) => {
    const { low, high } = predictor.predict(features);
    return +(low <= actual && actual <= high);
  });
  expect(mean(inside)).toBeGreaterThan(0.8);
});

it('sgd learns the pace of each kind of vehicle, and answers for a trip that names none', async () => {
  const riding = (trip, vehicle) => withFeatures(trip, { [TRIP.vehicle]: vehicle });
  const { predictor } = await trained(
    sgd,
    trips.slice(0, 3000).map((trip, index) => times(riding(trip, 7 + (index % 2)), index % 2 ? 0.7 : 1)),
  );
  const [classic, electric, unnamed] = [7, 8, NaN].map(
    (kind) => predictor.predict(riding(trips[3000], kind).features).prediction,
  );
  expect(electric / classic).toBeCloseTo(0.7, 1);
  expect([unnamed > electric, unnamed < classic]).toEqual([true, true]);
});

it('sgd learns what a column means on each pair', async () => {
  const born = (trip, index) => {
    const year = 1970 + (index % 2);
    const pair = trip.features[TRIP.originKey] + trip.features[TRIP.destinationKey];
    const factor = (mix(pair) + year) % 2 === 0 ? 1.25 : 0.8;
    return times(withFeatures(trip, { [TRIPS.own + 1]: year }), factor);
  };
  const all = trips.map(born);
  const { predictor } = await trained(sgd, all.slice(0, 5500));
  // A model that missed it would be a fifth off on every trip.
  expect(errorOf(predictor, all.slice(5500))).toBeLessThan(0.12 * mean(all.map(({ truth }) => truth)));
});

it('every word that learning changes in a large table is marked as written', async () => {
  const learner = new Learner(sgd);
  const some = trips
    .slice(0, 400)
    .map((trip, i) => (i % 3 ? trip : withFeatures(trip, { [TRIP.destinationKey]: NaN })));
  await teach(learner, sgd, some.slice(0, 350));
  const { arrays, written } = learner.predictor.parameters;
  const before = structuredClone(arrays);
  expect(Object.keys(written).sort()).toEqual(['crosses', 'openWeights', 'recent']);
  for (const blocks of Object.values(written)) blocks.fill(0);
  await teach(learner, sgd, some.slice(350));
  for (const [name, blocks] of Object.entries(written)) {
    const changed = [];
    for (let at = 0; at < arrays[name].length; at++) if (arrays[name][at] !== before[name][at]) changed.push(at);
    expect(changed.length).toBeGreaterThan(50);
    expect(changed.filter((at) => blocks[at >> BLOCK_SHIFT] === 0)).toEqual([]);
  }
});

describe('a model of format 1', () => {
  let stored;
  beforeAll(() => {
    stored = decodeState(gunzipSync(readFileSync(packageFile('test/formats/fixtures/blend-trips-1.cbor.gz'))));
  });

  it('starts a learner that gives its numbers, and keeps what it knew when it learns on', async () => {
    const { settings, parameters, answers } = stored;
    const learner = new Learner(settings, { from: parameters });
    for (const { features, prediction, low, high } of answers) {
      expect(learner.predictor.predict(features)).toMatchObject({ prediction, low, high });
    }
    await teach(
      learner,
      settings,
      answers.map(({ features, prediction }) => ({ features, actual: prediction })),
    );
    await learner.close();
    const moves = answers.map(
      ({ features, prediction }) => learner.predictor.predict(features).prediction / prediction,
    );
    expect(mean(moves.map((move) => Math.abs(move - 1)))).toBeLessThan(0.05);
  });
});
