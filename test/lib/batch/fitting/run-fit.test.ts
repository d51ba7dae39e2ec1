import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../support/scratch.ts';
import { drawn } from '../../core/trees/sample-sets.ts';
import { csvOf, fitFiles } from './fit-files.ts';

const { write } = scratchFolder();

/** Power is a V in heat, which no line follows, plus a step by shift. Noise is unrelated to all. */
const rows = drawn(600, (random) => [40 * random.next() - 20, ['day', 'night'][random.below(2)], random.next()]).map(
  ([heat, shift, noise]) => [heat, shift, noise, Math.abs(heat) + (shift === 'night' ? 30 : 0)],
);
const plant = write('plant.csv', csvOf('heat,shift,noise,power', rows));
const fitPlant = (flags) => fitFiles(plant, { label: 'power', ...flags });

describe('a search', () => {
  const flags = { algorithm: 'linear,tree,boosted', depth: '1,3', trees: 40, rate: 0.3 };

  it('picks each algorithm’s best point by cross-validation, and leads with the best algorithm', async () => {
    const result = await fitPlant(flags);
    expect(result.models.map(({ algorithm }) => algorithm)).toEqual(['boosted', 'tree', 'linear']);
    expect(result).toMatchObject({ algorithm: 'boosted', chosenOn: 'cross-validation', test: result.models[0].test });
    const trials = result.models[1].crossValidation.map(({ parameters, foldScores }) => [
      parameters.depth,
      foldScores.length,
    ]);
    expect(trials).toEqual([
      [3, 3],
      [1, 3],
    ]);
    // A stump can only find the shift, and leaves the deviation of a uniform 0 to 20.
    expect(result.models[1].crossValidation[1].score).toBeCloseTo(20 / Math.sqrt(12), 0);
  });

  it('gives the same results on two threads, and counts its fits to the end', async () => {
    const progress = [];
    const threaded = await fitPlant({ ...flags, threads: 2, onProgress: (done, fits) => progress.push([done, fits]) });
    expect(threaded.models).toEqual((await fitPlant(flags)).models);
    expect(progress.at(-1)).toEqual([expect.closeTo(18, 9), 18]);
  });

  it('scores folds on rows that the model did not see', async () => {
    const result = await fitPlant({ feature: 'noise', algorithm: 'tree', depth: 50, bins: 1000, folds: 3 });
    expect(result.train.rmse).toBeLessThan(1e-6);
    expect(result.crossValidation[0].score).toBeGreaterThan(15);
  });

  it('ranks a rate that diverges last', async () => {
    expect((await fitPlant({ algorithm: 'gd', rate: '50,0.1' })).parameters.rate).toBe(0.1);
  });
});

describe('classes', () => {
  it('are recognised in a label of text, and get logistic regression', async () => {
    const result = await fitPlant({ label: 'shift', feature: 'power' });
    expect(result).toMatchObject({ algorithm: 'logistic', classes: ['day', 'night'], test: { accuracy: 1, auc: 1 } });
    expect(result.equation).toMatch(/^log-odds\(shift = night\) = /);
  });

  it.each(['logistic', 'tree', 'forest', 'boosted'])('may be three with %s', async (algorithm) => {
    const derive = "band=CASE WHEN heat < -7 THEN 'cold' WHEN heat < 7 THEN 'mild' ELSE 'hot' END";
    const result = await fitPlant({ derive, label: 'band', feature: 'heat,noise', algorithm, trees: 20 });
    expect(result.byClass.length).toBe(3);
    expect(result.test.accuracy).toBeGreaterThan(0.95);
  });
});

it('fits the quantile that is asked for', async () => {
  const { best, prepared } = await fitPlant({ feature: 'shift', algorithm: 'boosted', quantile: 0.9 });
  const under = prepared.bench.train.label.values.filter((power, row) => power <= best.predictions.train[0][row]);
  expect(under.length / 480).toBeCloseTo(0.9, 1);
});

it('counts the rows with gaps, which trees keep and a line cannot', async () => {
  const gappy = rows.map(([heat, shift, , power], row) => [
    row < 10 ? '' : heat,
    row > 500 ? '' : shift,
    row < 3 ? '' : power,
  ]);
  const path = write('gappy.csv', csvOf('heat,shift,power', gappy));
  const line = await fitFiles(path, { label: 'power', split: 'none' });
  expect(line.rows).toEqual({ read: 600, train: 590, test: 0, rejected: { missing_label: 3, missing_feature: 7 } });
  expect(Object.keys(line.coefficients)).toEqual(['heat', 'shift=night', 'shift=(missing)']);
  expect((await fitFiles(path, { label: 'power', split: 'none', algorithm: 'tree' })).rows.train).toBe(597);
});

it.each([
  [{}, []],
  [{ algorithm: 'gd' }, []],
  [{ algorithm: 'sgd', rowShare: 0.2 }, []],
  [{ algorithm: 'gd', scale: 'none' }, [/gd diverged.*Lower --rate/]],
  [{ algorithm: 'sgd', scale: 'none', rate: 100 }, [/sgd diverged/]],
  [{ algorithm: 'gd', rate: 1e-9 }, [/gd learned nothing.*raise --rate/]],
  [{ algorithm: 'tree', minLeafRows: 1000 }, [/tree learned nothing/]],
  [{ feature: 'heat,power' }, [/"power" is the label itself/]],
  [{ derive: 'kilowatts=power * 1000 + 5' }, [/"kilowatts" is a copy of the label/]],
  [{ derive: 'rota=upper(shift)', label: 'shift', algorithm: 'tree' }, [/"rota" is a copy of the label/]],
])('with %o warns of %o', async (flags, warnings) => {
  expect((await fitPlant(flags)).warnings).toEqual(warnings.map((pattern) => expect.stringMatching(pattern)));
});

it.each([
  [{ label: 'powr' }, /Did you mean "power"/],
  [{ where: 'heat > 99' }, /Of 600 rows, none is left/],
  [{ label: 'shift', where: "shift = 'day'" }, /day in every row/],
  [{ label: 'shift', task: 'regression' }, /holds text/],
  [{ algorithm: 'logistic' }, /"power" has 600 classes/],
  [{ derive: 'gap=NULL::DOUBLE', feature: 'gap' }, /No row to fit has a value for "gap"/],
  [{ algorithm: 'gd', start: '1,1', folds: 2, threads: 1 }, /--start has 2 values.*4 \(the intercept, heat/],
  [{ depth: '3,deep' }, /--depth takes a whole number/],
])('refuses %o in one line', async (flags, message) => {
  await expect(fitPlant(flags)).rejects.toMatchObject({
    name: 'TripcastError',
    message: expect.stringMatching(message),
  });
});
