import { expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { RecentIds } from '../../../../services/trainer/core/recent-ids.ts';
import { hashOfId } from '../../../../services/trainer/core/waiting/id-hash.ts';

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

test('a restored memory goes on to forget the same ids, and keeps the last and the latest', () => {
  const timeOf = (i) => (i < 100_000 ? 9 * DAY : i % 1000);
  const unbroken = new RecentIds(DAY);
  for (let i = 0; i < 780_000; i++) unbroken.add('ended', `t${i}`, timeOf(i));
  const blocks = [];
  const restored = new RecentIds(DAY, decodeState(encodeState(unbroken.save(blocks))), blocks);
  const [forgotten, alike] = [unbroken, restored].map((ids) => {
    for (let i = 780_000; i < 800_000; i++) ids.add('ended', `t${i}`, timeOf(i));
    return Array.from({ length: 800_000 }, (_, i) => i).filter((i) => !ids.has('ended', `t${i}`, timeOf(i)));
  });
  expect(String(alike)).toBe(String(forgotten));
  expect([forgotten[0] >= 100_000, forgotten.at(-1) < 300_000]).toEqual([true, true]);
});

test('ids of older snapshots are recognised within a window of their own time, or else of the snapshot', () => {
  const undated = { young: new Float64Array(), old: Float64Array.of(hashOfId('a')) };
  const dated = [[], [], [hashOfId('a'), 10 * DAY]].map((pairs) => Float64Array.from(pairs));
  for (const ids of [RecentIds.upgraded(DAY, undated, 10 * DAY), RecentIds.upgraded(DAY, dated, 0)]) {
    expect([9.5, 11.5].map((days) => ids.has('ended', 'a', days * DAY))).toEqual([true, false]);
  }
});
