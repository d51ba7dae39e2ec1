import { expect, test } from 'vitest';
import { dated, RecentIds } from '../../../../services/trainer/core/recent-ids.ts';

const DAY = 86_400_000;

test('a rewind of more trips than are remembered does not push out the latest', () => {
  const ids = new RecentIds(DAY);
  const trips = 800_000;
  let lastUnknown;
  for (let i = 0; i < trips; i++) ids.add('ended', `t${i}`, i * 300);
  for (let i = 0; i < trips; i++) {
    if (ids.has('ended', `t${i}`, i * 300)) continue;
    ids.add('ended', `t${i}`, i * 300);
    lastUnknown = i;
  }
  expect(lastUnknown).toBeLessThan(trips - 250_000);
});

test('ids of an older snapshot are recognised within a window of its time', () => {
  const written = new RecentIds(DAY);
  written.add('ended', 'a', 0);
  const ids = new RecentIds(DAY, dated({ young: new Float64Array(), old: written.save()[0].slice(0, 1) }, 10 * DAY));
  expect([9.5, 11.5].map((days) => ids.has('ended', 'a', days * DAY))).toEqual([true, false]);
});
