import { describe, expect, it } from 'vitest';
import { rollbackTarget, servingAt } from '../../../../lib/stream/model-store/version-history.ts';

const MINUTE = 60_000;
/** Version n is made at minute 10 n. */
const versions = (numbers, statuses = {}) =>
  numbers.map((version) => ({ version, time: 10 * version * MINUTE, status: statuses[version] ?? 'served' }));

describe('a plain rollback', () => {
  it('goes an hour back, past versions that never served, and further when it is repeated', () => {
    const infos = versions([1, 2, 102, 107, 108, 109, 110, 115, 116], { 110: 'refused', 109: 'held' });
    expect([116, 108].map((from) => rollbackTarget(infos, from).version)).toEqual([108, 102]);
  });

  it("goes to the version before where none is that old or the pipeline is young, and not to a warm start's first", () => {
    const infos = [{ version: 1, time: 0, status: 'served' }, ...versions([120, 121, 122])];
    expect([122, 120, 1].map((from) => rollbackTarget(infos, from)?.version)).toEqual([121, 1, undefined]);
    expect(rollbackTarget(versions([1, 49, 50]), 50).version).toBe(49);
  });
});

describe('the version that served at a time', () => {
  const at = (infos, notices, minute) => {
    const found = servingAt(infos, notices, minute * MINUTE);
    return found && [found.info.version, found.isExact];
  };

  it('is certain unless versions after it were thinned', () => {
    const infos = versions([2, 5, 6, 7], { 6: 'refused' });
    const expected = [null, [2, false], [5, true], [5, true], [7, true]];
    expect([19, 45, 50, 65, 900].map((minute) => at(infos, [], minute))).toEqual(expected);
  });

  it('is the pinned one during a pin, and the held one after it', () => {
    const infos = versions([1, 2, 3, 4, 5, 6], { 4: 'held', 5: 'held' });
    const notices = [
      { kind: 'rollback', time: 35 * MINUTE, version: 2 },
      { kind: 'drift', time: 41 * MINUTE, version: 2 },
      { kind: 'unpin', time: 55 * MINUTE, version: 5 },
    ];
    expect([34, 45, 56, 60].map((minute) => at(infos, notices, minute)[0])).toEqual([3, 2, 5, 6]);
    expect(at(infos.toSpliced(1, 1), notices, 45)).toEqual([1, false]);
  });
});
