// Invented streams whose truth is known, and the loop that runs a learner over them.

import { Random } from '../../../../lib/base/random.ts';
import { hashText } from '../../../../lib/base/text/hash-text.ts';
import { FeatureBuffer } from '../../../../lib/core/features/feature-buffer.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';
import { estimateAt, estimateColumns } from '../../../../lib/core/models/estimates.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { modelColumns } from '../../../../lib/core/models/model-columns.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';

const COLUMNS = [
  { name: 'load', kind: 'number' },
  { name: 'idle', kind: 'number' },
  { name: 'make', kind: 'category' },
];
const MAKES = ['ash', 'birch', 'cedar'].map(hashText);

/** `load` and `make` matter, and `idle` stands still. */
function ownColumns(random) {
  const make = random.below(MAKES.length);
  const load = 10 + 2 * random.normal();
  return { columns: [load, 5, MAKES[make]], effect: 3 * (load - 10) + 4 * make };
}

/** Members take 0.2 s a metre, give or take 15%, and casual riders 0.3, give or take 45%. */
function trip(random, index) {
  const [from, step] = [random.below(12), 1 + random.below(11)];
  const to = (from + step) % 12;
  const casual = random.next() < 0.3;
  const { columns, effect } = ownColumns(random);
  const features = new Array(TRIP_FEATURE_COUNT).fill(Number.NaN);
  const metres = 445 * Math.abs(from - to);
  Object.assign(features, {
    [TRIP.originKey]: hashText(`${from}`),
    [TRIP.destinationKey]: hashText(`${to}`),
    [TRIP.originLatitude]: 45 + from * 0.004,
    [TRIP.originLongitude]: -73,
    [TRIP.destinationLatitude]: 45 + to * 0.004,
    [TRIP.destinationLongitude]: -73,
    [TRIP.geodesicMetres]: metres,
    [TRIP.hour]: (index / 20) % 24,
    [TRIP.day]: 18_000 + Math.floor(index / 480),
    [TRIP.rider]: casual ? 2 : 1,
    [TRIP.roundTrip]: 0,
  });
  const truth = (100 + metres * (casual ? 0.3 : 0.2)) * Math.exp(effect / 100);
  const actual = Math.max(60, truth * Math.exp((casual ? 0.45 : 0.15) * random.normal()));
  return { features: [...features, ...columns], truth, actual };
}

function reading(random) {
  const { columns, effect } = ownColumns(random);
  return { features: columns, truth: 100 + effect, actual: 100 + effect + 2 * random.normal() };
}

function streamOf(example, settings, more) {
  const examples = (count, seed = 1) => {
    const random = new Random(seed);
    return Array.from({ length: count }, (_, index) => example(random, index));
  };
  return { examples, settings: { ...DEFAULT_SETTINGS, features: COLUMNS, ...settings }, ...more };
}

/** `own` is where the three columns begin, and a prediction outside `sane` is absurd. */
export const TRIPS = streamOf(trip, {}, { name: 'trips', own: TRIP_FEATURE_COUNT, sane: [60, 7200] });
export const READINGS = streamOf(reading, { target: 'output' }, { name: 'readings', own: 0, sane: [0, 200] });

const FIRST_ROW = Int32Array.of(0);

/** A copy of what the learner would answer now. */
export const frozen = (learner, settings) => {
  const { model, head, arrays } = learner.predictor.parameters;
  return loadPredictor(settings, structuredClone({ model, head, arrays }));
};

/** Gives a function that has the learner predict one example and then learn it, and returns the estimate. */
export function teacherOf(learner, settings) {
  const buffer = new FeatureBuffer(settings, modelColumns(settings), 1);
  return ({ features, actual }) => {
    buffer.write(0, features);
    learner.predictor.predictRows(buffer, FIRST_ROW);
    buffer.actual[0] = actual;
    learner.showTrees(buffer, FIRST_ROW);
    learner.learnRows(buffer, FIRST_ROW);
    return estimateAt(buffer.of(estimateColumns), 0);
  };
}

/** Predicts each example and then learns it. New trees serve untried. */
export async function teach(learner, settings, examples) {
  const step = teacherOf(learner, settings);
  const estimates = [];
  for (const example of examples) {
    estimates.push(step(example));
    if (learner.blocked) await learner.blocked;
    if (learner.beginTrial()) learner.endTrial(true);
  }
  return estimates;
}

export async function trained(settings, examples, start = {}) {
  const learner = new Learner(settings, start);
  const estimates = await teach(learner, settings, examples);
  await learner.close();
  return { estimates, predictor: learner.predictor };
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean distance from the noiseless truth. */
export const errorOf = (predictor, examples) =>
  mean(examples.map(({ features, truth }) => Math.abs(predictor.predict(features).prediction - truth)));

export const withFeatures = (example, changes) => ({
  ...example,
  features: Object.assign([...example.features], changes),
});
