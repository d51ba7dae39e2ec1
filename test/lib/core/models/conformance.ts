// What every model must do, on invented streams whose truth is known.
import { beforeAll, expect, it } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { hashText } from '../../../../lib/base/text/hash-text.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { onlineModelOf } from '../../../../lib/core/models/model-table.ts';
import { errorOf, frozen, mean, TRIPS, teach, trained, withFeatures } from './streams.ts';

/** Long enough for three refits. */
const LENGTH = 800;

/** Each changes example number `index` of a stream whose own columns begin at `own`. */
const HAZARDS = {
  'a feature that is constant for long and then moves': (example, index, own) =>
    index < 500 ? example : withFeatures(example, { [own + 1]: 1000 * (index % 7) }),
  'features of very different scale': (example, index, own) =>
    withFeatures(example, { [own]: example.features[own] * 1e-9, [own + 1]: 1e15 * (index % 7) }),
  'a feature with a huge offset': (example, _, own) => withFeatures(example, { [own]: example.features[own] + 1e12 }),
  'a few wild values': (example, index, own) =>
    [0, 300].includes(index) ? withFeatures(example, { [own]: 1e300, [own + 1]: -Infinity }) : example,
  'a few wild outcomes': (example, index) => ([120, 300].includes(index) ? { ...example, actual: 1e12 } : example),
  'blanks in every column': (example, index, own) =>
    index < 400 && index % 5 === 0 ? withFeatures(example, { [own]: NaN, [own + 1]: NaN, [own + 2]: NaN }) : example,
  'categories never seen before or again': (example, index, own) =>
    index < 400 && index % 5 === 0 ? withFeatures(example, { [own + 2]: hashText(`make ${index}`) }) : example,
  'one example over and over, which fills whole mini-batches': (example, index, _, all) =>
    index >= 200 && index < 300 ? all[200] : example,
};

/** Call it inside a `describe`. */
export function conforms(model, stream) {
  const settings = { ...stream.settings, model };
  const examples = stream.examples(LENGTH + 200);
  const [lessons, unseen] = [examples.slice(0, LENGTH), examples.slice(LENGTH)];
  const answers = (predictor) => unseen.map(({ features }) => predictor.predict(features));
  let clean;
  beforeAll(async () => {
    clean = await trained(settings, lessons);
  });

  it('gives a finite interval around its prediction before it has learned anything', () => {
    const { low, prediction, high } = clean.estimates[0];
    expect(low).toBeLessThan(prediction);
    expect(high).toBeGreaterThan(prediction);
    expect(high - low).toBeLessThan(7200);
  });

  it('learns to be at least twice as near the truth as the best constant', () => {
    const middle = mean(unseen.map(({ truth }) => truth));
    expect(errorOf(clean.predictor, unseen)).toBeLessThan(
      mean(unseen.map(({ truth }) => Math.abs(truth - middle))) / 2,
    );
  });

  it.each(Object.keys(HAZARDS))('stays sane through %s, and is none the worse after', async (hazard) => {
    const troubled = examples.map((example, index) => HAZARDS[hazard](example, index, stream.own, examples));
    const { estimates, predictor } = await trained(settings, troubled.slice(0, LENGTH));
    const [least, most] = stream.sane;
    const absurd = ({ low, prediction, high }) =>
      !(prediction >= least && prediction <= most && low <= prediction && prediction <= high && high - low < 1e4);
    expect(estimates.filter(absurd)).toEqual([]);
    expect(predictor.isFinite()).toBe(true);
    const noise = mean(unseen.map(({ truth, actual }) => Math.abs(truth - actual)));
    const meaning = 'the mean error afterwards, against the error without the hazard plus a quarter of the noise';
    expect(errorOf(predictor, troubled.slice(LENGTH)), meaning).toBeLessThan(
      errorOf(clean.predictor, unseen) + 0.25 * noise,
    );
  });

  it('goes on bit for bit from saved state, even in the middle of a refit and of a mini-batch', async () => {
    const [before, after] = [lessons.slice(0, 163), lessons.slice(163, 520)];
    const original = new Learner(settings);
    await teach(original, settings, before);
    const restored = new Learner(settings, { state: decodeState(encodeState(original.save())) });
    expect(await teach(restored, settings, after)).toEqual(await teach(original, settings, after));
    expect(encodeState(restored.save()).equals(encodeState(original.save()))).toBe(true);
    await Promise.all([original.close(), restored.close()]);
  });

  it('never changes a stored version, nor the features that it is given, as it learns on', async () => {
    const learner = new Learner(settings, { from: clean.predictor.parameters });
    const versions = [clean.predictor, frozen(learner, settings)];
    const before = versions.map((version) => encodeState([version.parameters, answers(version)]));
    await teach(
      learner,
      settings,
      lessons.slice(0, 100).map(({ features, actual }) => ({ features: Object.freeze([...features]), actual })),
    );
    await learner.close();
    const after = versions.map((version) => encodeState([version.parameters, answers(version)]));
    expect(after.map((bytes, index) => bytes.equals(before[index]))).toEqual([true, true]);
  });

  it('gives the same numbers from stored parameters, loaded or as a warm start', async () => {
    const { head, arrays } = clean.predictor.parameters;
    const stored = { model, head: JSON.parse(JSON.stringify(head)), arrays: structuredClone(arrays) };
    expect(answers(loadPredictor(settings, stored))).toEqual(answers(clean.predictor));
    expect(answers(new Learner(settings, { from: stored }).predictor)).toEqual(answers(clean.predictor));
  });

  it('knows when its parameters are not finite', () => {
    const { parameters } = clean.predictor;
    const margins = parameters.arrays.margins.map(() => NaN);
    expect(loadPredictor(settings, { ...parameters, arrays: { ...parameters.arrays, margins } }).isFinite()).toBe(
      false,
    );
  });

  const online = onlineModelOf(model, stream.name);
  it.runIf(online.open(online.start(settings), settings).explain)('names the feature that matters most', () => {
    const { strongest } = clean.predictor.explain();
    expect(strongest[0].feature).toBe(stream === TRIPS ? 'distance' : 'load');
    expect(mean(strongest.map(({ share }) => share)) * strongest.length).toBeCloseTo(1, 9);
  });
}
