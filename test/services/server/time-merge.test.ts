import { expect, test } from 'vitest';
import { TimeMerge } from '../../../services/server/remote/time-merge.ts';

test('records wait for every partition, and for a quiet one no longer than a second', () => {
  const merge = new TimeMerge(2, (time) => time);
  merge.add(0, [1, 4, 5], 0);
  expect([...merge.release(0)]).toEqual([]);
  merge.add(1, [2, 3], 10);
  expect([...merge.release(999)]).toEqual([1, 2, 3]);
  expect([...merge.release(1000)]).toEqual([4, 5]);
});

test('a single partition is never held, and an added one is merged', () => {
  const merge = new TimeMerge(1, (time) => time);
  merge.add(0, [2, 1], 0);
  expect([...merge.release(0)]).toEqual([2, 1]);
  merge.add(1, [4], 0);
  merge.add(0, [3], 0);
  expect([...merge.release(1000)]).toEqual([3, 4]);
});
