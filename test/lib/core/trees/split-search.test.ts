import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitTree } from '../../../../lib/core/trees/forest.ts';
import { treeText } from '../../../../lib/core/trees/tree-text.ts';
import { drawn, predictOne, setOf } from './sample-sets.ts';

const stump = (rows, more = {}) => fitTree(setOf(rows, more), { depth: 1 });
const squaredError = (values) => {
  const mean = values.reduce((a, b) => a + b, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
};

it('finds a split as good as trying every threshold does', () => {
  const row = fc.tuple(fc.nat(9), fc.nat(9), fc.integer({ min: -50, max: 50 }));
  const property = fc.property(fc.array(row, { minLength: 2, maxLength: 40 }), (rows) => {
    const errorOf = (isLeft) =>
      squaredError(rows.filter(isLeft).map((r) => r[2])) +
      squaredError(rows.filter((r) => !isLeft(r)).map((r) => r[2]));
    const tried = [0, 1].flatMap((feature) => rows.map((at) => errorOf((r) => r[feature] <= at[feature])));
    const tree = stump(rows);
    const error = rows.reduce((sum, [a, b, y]) => sum + (predictOne(tree, a, b) - y) ** 2, 0);
    expect(error).toBeCloseTo(Math.min(...tried), 6);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it('tells apart more than 255 values when it is given the bins', () => {
  const rows = Array.from({ length: 1000 }, (_, x) => [x, (x * 37) % 101]);
  const tree = fitTree(setOf(rows), { bins: 1000 });
  for (const [x, y] of rows) expect(predictOne(tree, x)).toBeCloseTo(y, 9);
});

describe('missing values', () => {
  const lowAndHigh = [1, 2, 3, 7, 8].map((x) => [x, x < 5 ? 10 : 20]);

  it.each([10, 20])('go to the side that they are like (%d)', (y) => {
    expect(predictOne(stump([...lowAndHigh, [Number.NaN, y]]), Number.NaN)).toBeCloseTo(y, 9);
  });

  it('go with most rows if training had none', () => {
    expect(predictOne(stump(lowAndHigh), Number.NaN)).toBeCloseTo(10, 9);
  });

  it('can be split from all numbers', () => {
    const tree = stump([...lowAndHigh, [Number.NaN, 500]]);
    expect([Number.NaN, 1e9].map((x) => Math.round(predictOne(tree, x)))).toEqual([500, 14]);
    expect(treeText(tree, 0, [{ name: 'wind' }])).toContain('if wind is not missing');
  });
});

describe('categories', () => {
  const slow = [3, 40, 977];
  const codes = [...slow, 0, 1, 41, 500, 978, 65_535];
  const rows = drawn(300, (random) => codes[random.below(codes.length)]).map((code) => [
    code,
    slow.includes(code) ? 9 : 1,
  ]);
  const tree = stump(rows, { categorical: [true] });

  it('are divided into any two sets by one split', () => {
    expect(codes.map((code) => Math.round(predictOne(tree, code)))).toEqual([9, 9, 9, 1, 1, 1, 1, 1, 1]);
  });

  it('that were never seen, or are no code at all, go with most rows', () => {
    for (const value of [2, 5000, 65_539, -1, 3.5, Number.NaN]) expect(predictOne(tree, value)).toBeCloseTo(1, 9);
  });
});

it('writes a tree as if/else, with names for features and categories', () => {
  const rows = [
    [10, 0, 1],
    [10, 1, 1],
    [10, 2, 1],
    [20, 0, 50],
    [20, 1, 60],
    [20, 2, 50],
  ];
  const tree = fitTree(setOf(rows, { categorical: [false, true] }));
  expect(treeText(tree, 0, [{ name: 'heat' }, { name: 'day', categories: ['Mon', 'Tue', 'Wed'] }]).split('\n')).toEqual(
    ['if heat <= 15', '  predict 1', 'else', '  if day in {Tue}', '    predict 60', '  else', '    predict 50'],
  );
});
