import { expect, test } from 'vitest';
import { watchableSpeed } from '../../../services/replay/watchable-speed.ts';
import { HOUR, NOON, started } from '../../support/events.ts';

const YEAR = 365 * 24 * HOUR;
const every = (gap, count) => Array.from({ length: count }, (_, index) => NOON + index * gap);
const historyOf = (times) => ({
  count: times.length,
  async *rows() {
    yield times.map((time) => ({ start: started('trip', time), actual: 300 }));
  },
});

test.each([
  ['nothing else', [], []],
  ['a row from decades before', [NOON - 40 * YEAR], []],
  ['a row from decades after', [], [NOON + 40 * YEAR]],
])('nine hours of trips and %s take 45 seconds', async (_, before, after) => {
  const history = historyOf([...before, ...every(HOUR / 60, 541), ...after]);
  expect(await watchableSpeed(history)).toBeCloseTo((9 * 3600) / 45);
});

test('weekly readings are no run of silences', async () => {
  expect(await watchableSpeed(historyOf(every(7 * 24 * HOUR, 46)))).toBeCloseTo(7 * 24 * 3600);
});

test('a long history goes at 400 rows a second', async () => {
  expect(await watchableSpeed(historyOf(every(1000, 40_000)))).toBeCloseTo(400, 1);
});

test('a single row goes in real time', async () => {
  expect(await watchableSpeed(historyOf([NOON]))).toBe(1);
});
