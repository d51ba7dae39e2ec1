import { describe, expect, it } from 'vitest';
import { fitBoosted } from '../../../../lib/core/trees/boosting.ts';
import { LEAF } from '../../../../lib/core/trees/ensemble.ts';
import { drawn, friedmanRow, predictOne, setOf } from './sample-sets.ts';

const ONE_FULL_STEP = { trees: 1, rate: 1, minLeafRows: 1 };
const twoGroups = [1, 2, 3, 4, 90].flatMap((y) => [
  [0, y],
  [1, 1000 + y],
]);

describe('a leaf', () => {
  it('holds the mean under the squared loss', () => {
    expect(predictOne(fitBoosted(setOf(twoGroups), ONE_FULL_STEP), 0)).toBeCloseTo(20, 9);
  });

  it('holds the median under the absolute loss', () => {
    expect(predictOne(fitBoosted(setOf(twoGroups), { ...ONE_FULL_STEP, loss: 'absolute' }), 1)).toBeCloseTo(1003, 9);
  });

  it('holds the quantile that is asked for', () => {
    const ensemble = fitBoosted(setOf(twoGroups), { ...ONE_FULL_STEP, loss: 'quantile', quantile: 0.7 });
    expect(predictOne(ensemble, 0)).toBeCloseTo(4, 9);
  });

  it('tends to the log-odds under the logistic loss', () => {
    const rows = [1, 1, 1, 0].flatMap((y) => [
      [0, y],
      [1, 1 - y],
    ]);
    const ensemble = fitBoosted(setOf(rows), { loss: 'logistic', rate: 1, trees: 10, minLeafRows: 1 });
    expect(predictOne(ensemble, 0)).toBeCloseTo(Math.log(3), 5);
  });

  it('is pulled toward the base by l2', () => {
    // The group's mean is 500 under the base of 520, and five rows against a penalty of five go half the way.
    expect(predictOne(fitBoosted(setOf(twoGroups), { ...ONE_FULL_STEP, l2: 5 }), 0)).toBeCloseTo(270, 9);
  });
});

it.each([
  ['squared', (1 + 2 + 3 + 4 * 4) / 7],
  ['absolute', 4],
])('counts a row as often as its weight says under the %s loss', (loss, expected) => {
  const weights = new Float64Array([1, 1, 1, 1, 1, 1, 4, 4, 0, 0]);
  expect(predictOne(fitBoosted(setOf(twoGroups, { weights }), { ...ONE_FULL_STEP, loss }), 0)).toBeCloseTo(expected, 9);
});

it('predicts what to add to initial scores', () => {
  const initialScores = Float64Array.from(twoGroups, ([group, y]) => y - (group ? 7 : -2));
  const ensemble = fitBoosted(setOf(twoGroups, { initialScores }), ONE_FULL_STEP);
  expect([predictOne(ensemble, 0), predictOne(ensemble, 1)]).toEqual([-2, 7]);
});

it('keeps to the limits on leaves and depth', () => {
  const set = setOf(drawn(1000, friedmanRow));
  const leavesOf = (options) =>
    fitBoosted(set, { trees: 1, ...options }).arrays.features.filter((f) => f === LEAF).length;
  expect([leavesOf({ leaves: 11 }), leavesOf({ depth: 3 }), leavesOf({ minLeafRows: 500 })]).toEqual([11, 8, 2]);
});

it('gives the same ensemble for the same seed, another for another, and leaves its input alone', () => {
  const set = setOf(drawn(500, friedmanRow), { initialScores: new Float64Array(500) });
  const before = structuredClone(set);
  const fitWith = (seed) => fitBoosted(set, { trees: 5, rowShare: 0.5, columnShare: 0.5, seed });
  expect(fitWith(7)).toEqual(fitWith(7));
  expect(fitWith(8)).not.toEqual(fitWith(7));
  expect(set).toEqual(before);
});

it('learns as well from a target with a tiny scale or a huge offset', () => {
  for (const [scale, offset] of [
    [1e-30, 0],
    [1, 1e12],
  ]) {
    const rows = twoGroups.map(([group, y]) => [group, y * scale + offset]);
    expect((predictOne(fitBoosted(setOf(rows), ONE_FULL_STEP), 1) - offset) / scale).toBeCloseTo(1020, 2);
  }
});

it.each(['squared', 'absolute', 'logistic'])('stays finite on degenerate sets under the %s loss', (loss) => {
  const sets = [
    { columns: [new Float64Array(0)], target: new Float64Array(0) },
    setOf([[1, 1]]),
    setOf(drawn(100, () => [Number.NaN, 5, 1])),
    setOf(drawn(100, (random) => [1 / random.below(2), -1 / random.below(2), random.below(2)])),
    setOf(drawn(100, (random) => [0, 1].fill(random.below(2)))),
    setOf(
      twoGroups.map(([group]) => [group, group]),
      { weights: new Float64Array(10) },
    ),
  ];
  for (const set of sets) {
    const { base, arrays } = fitBoosted(set, { loss, rate: 1, minLeafRows: 1 });
    expect([base, ...arrays.values].every(Number.isFinite)).toBe(true);
  }
});
