import { expect, test } from 'vitest';
import { Random } from '../../../../../lib/base/random.ts';
import { decodeState, encodeState } from '../../../../../lib/base/state-codec.ts';
import { EVERY } from '../../../../../services/trainer/core/waiting/page.ts';
import { WaitingLog } from '../../../../../services/trainer/core/waiting/waiting-log.ts';

const entryOf = (name, key, length = 0) => ({
  key,
  time: name,
  since: 0,
  bytes: Buffer.from(`${name}`.padEnd(length)),
});
const named = (name) => (entry) => (Number(String(Buffer.from(entry.bytes))) === name ? entry.time : undefined);

function saved(log) {
  const blocks = [];
  return { pages: log.save(blocks), blocks };
}

test('holds what a Map holds, in its order, through shared keys, large entries and restarts', () => {
  const random = new Random(1);
  const expected = new Map();
  let log = new WaitingLog();
  for (let name = 0; name < 40_000; name++) {
    const key = random.below(20_000) * 2 ** 31 - 2 ** 40;
    log.add(entryOf(name, key, name % 9001 === 0 ? 600_000 : random.below(400)));
    expected.set(name, key);
    const other = name - Math.floor(8000 * random.next() ** 2);
    const found = log.find(expected.get(other) ?? key, named(other), true);
    if (found !== (expected.delete(other) ? other : undefined)) throw new Error(`Entry ${other} is wrong.`);
    if (name % 7000 !== 0) continue;
    const { pages, blocks } = decodeState(encodeState(saved(log)));
    log = new WaitingLog(pages, blocks);
    const gone = [...expected.keys()].filter((name) => name % 3 === 0).slice(0, 2500);
    expect(log.takeWhere({ test: (time) => time % 3 === 0 }, 2500).map(({ time }) => time)).toEqual(gone);
    for (const name of gone) expected.delete(name);
  }
  expect(log.size).toBe(expected.size);
  expect(log.takeWhere(EVERY).map(({ time, key }) => [time, key])).toEqual([...expected]);
  expect(saved(log).blocks).toEqual([]);
});

test('saved blocks never change, are shared with the next save, and shrink as their entries leave', () => {
  const log = new WaitingLog();
  const bytesIn = (blocks) => blocks.reduce((sum, { length }) => sum + length, 0);
  for (let name = 0; name < 30_000; name++) log.add(entryOf(name, name, 100));
  const first = saved(log).blocks;
  const content = Buffer.concat(first);
  log.takeWhere({ test: (time) => time % 10 === 0 });
  log.add(entryOf(30_000, 30_000));
  expect(saved(log).blocks.filter((block) => !first.includes(block))).toHaveLength(1);

  log.setSince({ ...EVERY, hasKey: (key) => key === 1 }, -5);
  log.takeWhere({ test: (time) => time % 10 !== 1 });
  expect(bytesIn(saved(log).blocks)).toBeLessThan(0.15 * content.length);
  expect(log.takeWhere({ test: (_, since) => since === -5 })).toMatchObject([{ key: 1 }]);
  expect(Buffer.concat(first).equals(content)).toBe(true);
});
