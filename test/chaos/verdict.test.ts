import { expect, it } from 'vitest';
import { compareRecords, passes } from './verdict.ts';

const record = (id, changes = {}) => ({ id, prediction: 600, low: 400, high: 900, version: 3, ...changes });
const expected = ['a', 'b', 'c'].map((id) => record(id));
const clean = { expected: 3, lost: 0, doubled: 0, different: 0 };

it.each([
  ['a loss that a double hides in the total', [record('a'), record('a'), record('c')], { lost: 1, doubled: 1 }],
  ['a difference in the last bit', [record('a'), record('b'), record('c', { high: 900 + 2 ** -43 })], { different: 1 }],
  ['another version', [record('a'), record('b'), record('c', { version: 4 })], { different: 1 }],
  ['a prediction of no trip', [...expected, record('d')], { different: 1 }],
])('the chaos verdict fails %s', (_harm, seen, counts) => {
  const predictions = compareRecords(expected, seen);
  expect(predictions).toEqual({ ...clean, ...counts });
  expect(passes({ predictions, outcomes: clean, sameLastVersion: true })).toBe(false);
});

it('the chaos verdict passes equal records only together with an equal last version', () => {
  const same = { predictions: compareRecords(expected, expected), outcomes: clean };
  expect([true, false].map((sameLastVersion) => passes({ ...same, sameLastVersion }))).toEqual([true, false]);
});
