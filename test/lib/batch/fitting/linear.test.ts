import { describe, expect, it } from 'vitest';
import { DEFAULT_FIT_OPTIONS } from '../../../../lib/batch/fitting/candidates.ts';
import { variableOf } from '../../../../lib/batch/fitting/dataset.ts';
import { descend } from '../../../../lib/batch/fitting/linear/descent.ts';
import { fitLogistic } from '../../../../lib/batch/fitting/linear/logistic.ts';
import { fitRidge } from '../../../../lib/batch/fitting/linear/ridge.ts';
import { drawn, friedmanRow, setOf } from '../../core/trees/sample-sets.ts';

function datasetOf(rows, categories = []) {
  const { columns, target } = setOf(rows);
  return {
    features: columns.map((values, i) => variableOf(`x${i}`, values, categories[i])),
    label: variableOf('y', target),
  };
}

function expectLine({ intercept, coefficients }, expected, digits) {
  expect([intercept, ...coefficients]).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

const STEADY = { rate: 0.1, iterations: 1000, decays: false, tolerance: 0, rowShare: 1 };
const plane = datasetOf(
  drawn(200, (random) => [1000 * random.next(), random.next()]).map(([a, b]) => [a, b, 7 + 0.02 * a - 3 * b]),
);

describe('least squares', () => {
  it('finds numbers and categories together, each category against the first', () => {
    const rows = drawn(100, (random) => [random.below(3), random.next(), random.below(2)]);
    const priced = rows.map(([size, x, kind]) => [size, x, kind, 1 + [0, 5, -2][size] + 4 * x + 9 * kind]);
    const dataset = datasetOf(priced, [['s', 'm', 'l'], undefined, ['a', 'b']]);
    expectLine(fitRidge(dataset, 0, false), [1, 5, -2, 4, 9], 9);
  });

  it('gives 0 to a constant column and to a repeated one, and keeps its digits under a huge offset', () => {
    const rows = drawn(50, (random) => random.below(100)).map((x) => [0.1, 1e12 + x, 2 * x, 3 * x]);
    expect(fitRidge(datasetOf(rows), 0, false).coefficients).toEqual([0, expect.closeTo(3, 6), 0]);
  });

  it('goes through the origin when asked', () => {
    // Σxy / Σx² = (3 + 8) / (1 + 4)
    expectLine(
      fitRidge(
        datasetOf([
          [1, 3],
          [2, 4],
        ]),
        0,
        true,
      ),
      [0, 2.2],
      12,
    );
  });
});

describe('descent', () => {
  it('takes the Bixi tutorial’s first step on rows with the means, deviations and correlation of its own', () => {
    const sampleToPopulation = Math.sqrt(1 - 1 / 1_546_581);
    const [spreadX, spreadY] = [0.1031918805408007, 0.07577108309230315].map((each) => each * sampleToPopulation);
    const correlation = 0.535197303;
    const rows = [-1, 1].flatMap((u) =>
      [-1, 1].map((v) => [
        0.1541937703114761 + spreadX * u,
        0.0897434932083405 + spreadY * (correlation * u + Math.sqrt(1 - correlation ** 2) * v),
      ]),
    );
    const options = { ...DEFAULT_FIT_OPTIONS, scale: 'none', start: [1, 1] };
    const line = descend(datasetOf(rows), { ...STEADY, iterations: 1 }, options);
    expectLine(line, [0.8935549723, 0.9829404525], 9);
    expect(line.descent.losses.map(({ loss }) => loss)).toEqual(
      [0.5705374176, 0.4602719791].map((l) => expect.closeTo(l, 9)),
    );
  });

  it.each(['standard', 'max'])('ends at the true line, in the columns’ own units, under %s scaling', (scale) => {
    expectLine(descend(plane, { ...STEADY, iterations: 9000 }, { ...DEFAULT_FIT_OPTIONS, scale }), [7, 0.02, -3], 6);
  });

  it('divides Spark’s step by the root of its number', () => {
    // The loss is (w - 1)² / 2, so each step closes its rate's share of the gap.
    const options = { ...DEFAULT_FIT_OPTIONS, scale: 'none', throughOrigin: true };
    const { coefficients } = descend(
      datasetOf([[1, 1]]),
      { ...STEADY, rate: 0.5, iterations: 2, decays: true },
      options,
    );
    expect(coefficients[0]).toBeCloseTo(1 - 0.5 * (1 - 0.5 / Math.SQRT2), 14);
  });

  it('finds the line from mini-batches', () => {
    expectLine(
      descend(plane, { ...STEADY, rate: 0.5, decays: true, rowShare: 0.1 }, DEFAULT_FIT_OPTIONS),
      [7, 0.02, -3],
      4,
    );
  });

  it('reports the loss at the start, after one step, every 100 and at the end', () => {
    const { losses } = descend(plane, { ...STEADY, iterations: 250 }, DEFAULT_FIT_OPTIONS).descent;
    expect(losses.map(({ step }) => step)).toEqual([0, 1, 100, 200, 250]);
  });
});

describe('logistic regression', () => {
  const classes = datasetOf(drawn(4000, friedmanRow).map((row) => [...row.slice(0, 4), +(row[8] > 14)]));

  it.each([
    [0, [-6.82098085, 4.07224457, 4.27278459, 0.20548281, 5.59232418]],
    [0.1, [-3.09194044, 1.84629812, 1.94900459, 0.09454297, 2.59823544]],
  ])('finds the coefficients of scikit-learn 1.9 at a penalty of %d', (penalty, expected) => {
    expectLine(fitLogistic(classes, { penalty, iterations: 100 }, false), expected, 6);
  });

  it('stays finite, and divides in the middle, where the classes do not overlap', () => {
    const apart = datasetOf([1, 2, 3, 4].map((x) => [x, +(x > 2)]));
    const { intercept, coefficients } = fitLogistic(apart, { penalty: 0, iterations: 100 }, false);
    expect(-intercept / coefficients[0]).toBeCloseTo(2.5, 3);
  });
});
