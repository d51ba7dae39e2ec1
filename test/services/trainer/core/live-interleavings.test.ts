import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { WaitingLog } from '../../../../services/trainer/core/waiting/waiting-log.ts';
import { ended, HOUR, MINUTE, NOON, started } from '../../../support/events.ts';

const SETTINGS = { ...DEFAULT_SETTINGS, model: 'line' };
/** One for all trainers, as each has a large cache to be collected. */
const enricher = new Enricher(SETTINGS);
const PARTITIONS = 4;
const TICK = 15 * MINUTE;
const partition = fc.nat(PARTITIONS - 1);

/** A trip's end may take another partition than its start, as it does when partitions are added. */
const trips = fc.array(
  fc.record({
    ticksAfterLast: fc.oneof({ arbitrary: fc.nat(2), weight: 150 }, { arbitrary: fc.nat(400), weight: 1 }),
    ticks: fc.integer({ min: 1, max: 8 }),
    partitions: fc.tuple(partition, partition),
    flaw: fc.constantFrom(...Array(12).fill(null), 'no end', 'no start', 'sent twice'),
  }),
  { minLength: 300, maxLength: 400 },
);

/** Up to 60 starts in a row from a wrong clock. */
const bursts = fc.array(
  fc.record({
    tick: fc.nat(400),
    hoursOff: fc.constantFrom(-9000, -72, -20, 3, 20, 25, 72, 9000),
    count: fc.nat(60),
    partition,
  }),
  { maxLength: 3 },
);
/**
 * One clock that stays wrong, and may outnumber the right ones. It is less than a window ahead, or further than an outage
 * lasts: in between, its backlog cannot be told from real traffic, as docs/guarantees.md says.
 */
const wrongClock = fc.record({ hoursOff: fc.constantFrom(-9000, -72, 5, 96, 9000), tripsPerTick: fc.nat(4) });
/** Up to 60 hours, of some partitions or all. */
const outages = fc.array(
  fc.record({ tick: fc.nat(300), ticks: fc.nat(240), partitions: fc.subarray([0, 1, 2, 3], { minLength: 1 }) }),
  { maxLength: 1 },
);

function publish(world) {
  const byTick = [];
  const at = (tick, partition, event) => {
    byTick[tick] ??= [];
    byTick[tick].push({ partition, event });
  };
  let tick = 0;
  for (const [i, { ticksAfterLast, ticks, partitions, flaw }] of world.trips.entries()) {
    tick += ticksAfterLast;
    for (const later of flaw === 'sent twice' ? [0, 40] : [0]) {
      if (flaw !== 'no start') at(tick + later, partitions[0], started(`right-${i}`, NOON + tick * TICK));
      if (flaw !== 'no end') at(tick + ticks + later, partitions[1], ended(`right-${i}`, NOON + (tick + ticks) * TICK));
    }
  }
  for (const [b, { tick, hoursOff, count, partition }] of world.bursts.entries()) {
    for (let i = 0; i < count; i++)
      at(tick, partition, started(`burst-${b}-${i}`, NOON + tick * TICK + hoursOff * HOUR));
  }
  const { hoursOff, tripsPerTick } = world.wrongClock;
  for (let i = 0; i < Math.min(tick, 500) * tripsPerTick; i++) {
    const begins = Math.floor(i / tripsPerTick);
    at(begins, i % PARTITIONS, started(`wrong-${i}`, NOON + begins * TICK + hoursOff * HOUR));
    at(begins + 1, i % PARTITIONS, ended(`wrong-${i}`, NOON + (begins + 1) * TICK + hoursOff * HOUR));
  }
  return byTick;
}

/** The trainer's shell in small: partitions that deliver as `choices` says, a barrier before each settle, snapshots. */
function deliver(byTick, outages, choices, listener) {
  const choose = (count) => choices.next().value % count;
  const logs = Array.from({ length: PARTITIONS }, () => ({ events: [], taken: 0 }));
  let trainer = new Trainer(SETTINGS, listener, { enricher });
  let barrier = null;
  const isBehind = ({ events, taken }) => taken < events.length;
  for (let tick = 0; tick < byTick.length || logs.some(isBehind); tick++) {
    for (const { partition, event } of byTick[tick] ?? []) logs[partition].events.push(event);
    const isDown = (log) =>
      outages.some((o) => tick >= o.tick && tick < o.tick + o.ticks && o.partitions.includes(logs.indexOf(log)));
    for (let poll = 0; poll < 4; poll++) {
      const log = logs[choose(PARTITIONS)];
      const events = isDown(log) ? [] : log.events.slice(log.taken, log.taken + 2 ** choose(10));
      log.taken += events.length;
      trainer.acceptAll(
        events.map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event))),
      );
      if (!trainer.wantsSettle) continue;
      barrier ??= logs.map(({ events }) => events.length);
      if (logs.some(({ taken }, i) => taken < barrier[i])) continue;
      trainer.settle();
      barrier = null;
    }
    if (choose(200) === 0)
      trainer = new Trainer(SETTINGS, listener, { enricher, state: decodeState(encodeState(trainer.save())) });
  }
  return trainer;
}

test('each correct trip is learned once and each input is accounted for, in any interleaving and with wrong clocks', () => {
  let expired = 0;
  const choices = fc.noBias(fc.infiniteStream(fc.nat(9999)));
  fc.assert(
    fc.property(fc.record({ trips, bursts, wrongClock, outages }), choices, (world, choices) => {
      const seen = { predicted: [], learned: [], reasons: [] };
      const byTick = publish(world);
      const trainer = deliver(byTick, world.outages, choices, {
        predicted: ({ id }) => seen.predicted.push(id),
        scored: ({ id }) => seen.learned.push(id),
        setAside: (reason) => seen.reasons.push(reason),
      });
      const correct = world.trips.flatMap(({ flaw }, i) => (flaw?.startsWith('no') ? [] : `right-${i}`));
      expect(seen.learned.filter((id) => id.startsWith('right')).sort()).toEqual(correct.sort());
      expect(new Set(seen.predicted).size).toBe(seen.predicted.length);

      const sent = (type) => byTick.flat().filter(({ event }) => event.type === type).length;
      const count = (reason) => seen.reasons.filter((given) => given === reason).length;
      const { earlyPages, blocks } = trainer.save().open;
      const waitingEnds = new WaitingLog(earlyPages, blocks).size;
      expect(seen.predicted.length + count('repeated_start')).toBe(sent('TripStarted'));
      expect(seen.learned.length + count('expired') + trainer.summary().open).toBe(seen.predicted.length);
      expect(seen.learned.length + count('repeated_end') + count('end_without_start') + waitingEnds).toBe(
        sent('TripEnded'),
      );
      expired += count('expired');
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40), endOnFailure: true },
  );
  expect(expired, 'trips with no end do expire').toBeGreaterThan(200);
});
