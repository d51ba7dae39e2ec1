import { expect, it } from 'vitest';
import { assignFolds, splitRows } from '../../../../lib/batch/fitting/splits.ts';

const keys = Float64Array.from({ length: 300 }, (_, row) => (row * 7) % 30);

it('draws exactly the share, uses every row once, and follows its seed', () => {
  const drawnWith = (seed) => splitRows(100, null, { split: 'random', testSize: 0.3, seed });
  const { train, test } = drawnWith(1);
  expect(test.length).toBe(30);
  expect([...train, ...test].sort((a, b) => a - b)).toEqual([...Array(100).keys()]);
  expect(drawnWith(1).test).toEqual(test);
  expect(drawnWith(2).test).not.toEqual(test);
});

it('keeps the last rows, by share or by count', () => {
  for (const testSize of [0.3, 3])
    expect([...splitRows(10, null, { split: 'last', testSize, seed: 1 }).test]).toEqual([7, 8, 9]);
});

it('puts all rows of a distinct value on one side', () => {
  const { train, test } = splitRows(300, keys, { split: 'distinct', testSize: 0.2, seed: 1 });
  const valuesOf = (rows) => new Set([...rows].map((row) => keys[row])).size;
  expect([valuesOf(train), valuesOf(test)]).toEqual([24, 6]);
});

it('makes folds of equal size that keep a value’s rows together', () => {
  const foldOf = assignFolds(300, keys, 3, 1);
  expect([0, 1, 2].map((fold) => foldOf.filter((each) => each === fold).length)).toEqual([100, 100, 100]);
  expect(new Set([...keys].map((key, row) => `${key} ${foldOf[row]}`)).size).toBe(30);
});

it('refuses a split or folds that the rows cannot fill', () => {
  expect(() => splitRows(1, null, { split: 'random', testSize: 0.2, seed: 1 })).toThrow(/--split none/);
  expect(() => assignFolds(300, keys, 31, 1)).toThrow(/30 distinct values.*31 folds/);
});
