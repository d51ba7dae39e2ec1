import { beforeAll, expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../../../lib/core/settings/pipeline-settings.ts';
import { LabelJoin } from '../../../../../services/trainer/core/label-join.ts';
import { Trainer } from '../../../../../services/trainer/core/trainer.ts';
import { restoreInTurns } from '../../../../../services/trainer/recovery/restore-in-turns.ts';
import { StateCopier, stateFrom } from '../../../../../services/trainer/recovery/state-copy.ts';
import { TwoThreadTrainer } from '../../../../../services/trainer/two-threads/two-thread-trainer.ts';
import { cityRows, eventsOf, HOUR, MINUTE, NOON, started } from '../../../../support/events.ts';

const TRIPS = 12_000;
const settings = { ...DEFAULT_SETTINGS, model: 'sgd', expirySeconds: 1800 };
let items;

beforeAll(async () => {
  const { rows, reference } = await cityRows(TRIPS);
  const enricher = new Enricher(settings, reference);
  // Four starts a second keep thousands open. Every other trip is live, and some never end.
  const crowded = rows.map(({ start, actual }, index) => ({
    start: { ...start, time: NOON + 250 * index },
    actual: index % 50 === 0 ? Number.NaN : actual,
  }));
  items = eventsOf(crowded)
    .map((event) => ({ ...event, sequence: event.sequence % 2 ? null : event.sequence }))
    .map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)));
});

function listening() {
  const seen = [];
  const note = (record) => seen.push(JSON.stringify(record));
  const setAside = [];
  return { seen, setAside, listener: { predicted: note, scored: note, setAside: (...said) => setAside.push(said) } };
}

test('parked trips give the results of trips that kept their rows, also from a copy that the trainer has moved on from', async () => {
  const [unparked, parked] = [listening(), listening()];
  const roomy = new TwoThreadTrainer(settings, unparked.listener);
  await roomy.acceptAll(items);
  await roomy.finish();
  await roomy.close();

  let trainer = new Trainer(settings, parked.listener);
  let mostOpen = 0;
  for (let from = 0; from < items.length; from += 8000) {
    const copy = new StateCopier().copy({ core: trainer.save() });
    const { length } = parked.seen;
    const asideBefore = parked.setAside.length;
    trainer.acceptAll(items.slice(from, from + 3000));
    [parked.seen.length, parked.setAside.length] = [length, asideBefore];
    const state = await restoreInTurns(settings, stateFrom(copy).core, new AbortController().signal);
    trainer = new Trainer(settings, parked.listener, { state });
    trainer.acceptAll(items.slice(from, from + 8000));
    mostOpen = Math.max(mostOpen, trainer.summary().open);
  }
  trainer.finish();
  expect(mostOpen).toBeGreaterThan(2500);
  expect(parked.seen.findIndex((record, index) => record !== unparked.seen[index])).toBe(-1);
  expect(parked.seen).toHaveLength(unparked.seen.length);
  expect(parked.setAside).toEqual(unparked.setAside);
  expect(parked.setAside.filter(([reason]) => reason === 'expired').length).toBeGreaterThan(200);
});

test('what a snapshot copies grows by under a byte for each open trip and each end that waits', () => {
  const trainer = new Trainer(settings, {});
  const headBytes = () => new StateCopier().copy({ core: trainer.save() }).head.length;
  const before = headBytes();
  const live = items.map((item) => ({ ...item, id: `${item.type} ${item.id}`, sequence: null }));
  trainer.acceptAll(live);
  expect(trainer.summary().open).toBe(TRIPS);
  expect(headBytes() - before).toBeLessThan(live.length);
});

test('a flood of overdue starts and ends expires a few thousand at a settle, oldest first and each once', () => {
  const expired = [];
  const trainer = new Trainer(settings, { setAside: (_, { id }) => expired.push(id) });
  const asLive = (item, id, time) => ({ ...item, id, time, sequence: null });
  const flood = ['Example', 'Outcome'].flatMap((kind) =>
    items
      .filter(({ type }) => type === kind)
      .slice(0, 6000)
      .map((item, index) => asLive(item, `${kind} ${index}`, NOON)),
  );
  trainer.acceptAll(flood);
  const steps = [];
  for (let minute = 1; minute <= 42; minute++) {
    trainer.acceptAll([asLive(items[0], `later ${minute}`, NOON + minute * MINUTE)]);
    while (trainer.wantsSettle) {
      const { length } = expired;
      trainer.settle();
      steps.push(expired.length - length);
    }
  }
  expect(expired.filter((id) => !id.startsWith('later'))).toEqual(flood.map(({ id }) => id));
  expect(Math.max(...steps)).toBe(5000);
});

test('a parked trip that is dated years ahead waits from the time that the replay goes back to', () => {
  const enricher = new Enricher(settings);
  const expired = [];
  const listener = { setAside: (_, { id }) => expired.push(id) };
  let join = new LabelJoin(settings, listener);
  for (const [sequence, time] of [NOON + 50_000 * HOUR, NOON, NOON + HOUR].entries()) {
    join.take([enricher.start(started(`t${sequence}`, time, { sequence }))], 0, 1);
    join = new LabelJoin(settings, listener, { state: decodeState(encodeState(join.save())) });
  }
  expect(expired).toEqual(['t0', 't1']);
});
