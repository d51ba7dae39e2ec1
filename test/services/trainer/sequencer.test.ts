import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../lib/base/state-codec.ts';
import { Sequencer } from '../../../services/trainer/sequencer.ts';

const start = (time, sequence) => ({ type: 'Example', time, sequence });
const end = (time, sequence) => ({ type: 'Outcome', time, sequence });
const watermark = (chunk, time, flush = false) => ({ type: 'Watermark', chunk, time, flush });

test('releases nothing until every partition has the watermark, then by time, ends first, and sequence', () => {
  const sequencer = new Sequencer(2);
  expect(sequencer.add(0, [start(1, 0), start(5, 2), watermark(1, 5)])).toEqual([]);
  expect(sequencer.add(1, [end(5, 0), start(5, 1)])).toEqual([]);
  expect(sequencer.add(1, [watermark(1, 5)])).toEqual([start(1, 0), end(5, 0), start(5, 1), start(5, 2)]);
});

test('holds an end that lies after the watermark until a later replay passes it, or a flush', () => {
  const sequencer = new Sequencer(1);
  expect(sequencer.add(0, [start(1, 0), start(1, 1), end(7, 0), end(99, 1), watermark(1, 1)])).toHaveLength(2);
  expect(sequencer.add(0, [start(6, 2), start(8, 3), watermark(2, 8)])).toEqual([start(6, 2), end(7, 0), start(8, 3)]);
  expect(sequencer.add(0, [watermark(3, 8, true)])).toEqual([end(99, 1), 'flush']);
});

test("passes live items while replayed ones wait, merged by time and each partition's in its own order", () => {
  const sequencer = new Sequencer(2);
  expect(sequencer.add(0, [start(1, 0), start(2, null), start(9, null), end(3, null)])).toEqual([]);
  expect(sequencer.add(1, [start(1, null), start(5, null)])).toEqual([]);
  expect(sequencer.takeLive().map(({ time }) => time)).toEqual([1, 2, 5, 9, 3]);
  expect(sequencer.takeLive()).toEqual([]);
});

test('stops wanting a partition that runs ahead, and never the one that it waits for', () => {
  const sequencer = new Sequencer(2);
  const many = Array.from({ length: 20_000 }, (_, i) => start(1, i));
  sequencer.add(0, [...many, watermark(1, 1)]);
  sequencer.add(1, many);
  expect([sequencer.wants(0), sequencer.wants(1)]).toEqual([false, true]);
  sequencer.add(1, [watermark(1, 1)]);
  expect(sequencer.wants(0)).toBe(true);
});

test('goes on when one partition has lost a watermark', () => {
  const sequencer = new Sequencer(2);
  sequencer.add(0, [start(1, 0), watermark(1, 1), start(3, 2), watermark(2, 4)]);
  expect(sequencer.add(1, [start(4, 3), watermark(2, 4)])).toEqual([start(1, 0), start(3, 2), start(4, 3)]);
});

test('restores the order however partitions interleave, with a snapshot at every step', () => {
  const picks = fc.array(fc.nat(2), { minLength: 40, maxLength: 40 });
  fc.assert(
    fc.property(picks, picks, fc.infiniteStream(fc.nat(2)), (lanesOf, cuts, turns) => {
      const ordered = lanesOf.map((_, i) => (i % 4 === 0 ? end : start)(Math.floor(i / 4), i));
      const lanes = [[], [], []];
      for (const [i, item] of ordered.entries()) {
        lanes[lanesOf[i]].push(item);
        if (cuts[i] === 0 || i === ordered.length - 1) for (const lane of lanes) lane.push(watermark(i, item.time));
      }
      const released = [];
      for (let sequencer = new Sequencer(3); lanes.flat().length > 0; ) {
        const lane = turns.next().value;
        released.push(...sequencer.add(lane, lanes[lane].splice(0, 2)));
        sequencer = new Sequencer(3, decodeState(encodeState(sequencer.state)));
      }
      expect(released).toEqual(ordered);
    }),
    { seed: 1, numRuns: 50 },
  );
});
