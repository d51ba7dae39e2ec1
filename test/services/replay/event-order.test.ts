import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventOrder } from '../../../services/replay/event-order.ts';
import { paced } from '../../../services/replay/pace.ts';
import { eventsOf, HOUR, NOON, started } from '../../support/events.ts';

const rowsOf = (trips) =>
  trips.map(([time, actual], sequence) => ({ start: started('same', time, { sequence }), actual }));
const keyOf = ({ time, type, sequence }) => [time, type === 'TripEnded' ? 0 : 1, sequence];

test('events come by time, then ends before starts, then sequence, however the rows are batched', () => {
  const trip = fc.tuple(
    fc.integer({ min: 0, max: 8 }).map((second) => 1000 * second),
    fc.integer({ min: 1, max: 6 }),
  );
  const property = fc.property(fc.array(trip, { maxLength: 60, size: 'max' }), fc.nat(60), (trips, cut) => {
    const rows = rowsOf(trips.toSorted((a, b) => a[0] - b[0]));
    const expected = rows
      .flatMap(({ start, actual }) => [keyOf(start), [start.time + 1000 * actual, 0, start.sequence]])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    const order = new EventOrder();
    const events = [...order.add(rows.slice(0, cut)), ...order.add(rows.slice(cut)), ...order.drain()];
    expect(events.map(keyOf)).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});

test('a negative duration ends just after its start and keeps its value; a missing one has no end', () => {
  const events = eventsOf(
    rowsOf([
      [NOON, -30],
      [NOON + 5, Number.NaN],
    ]),
  );
  expect(events.map(({ type, time, durationSeconds }) => [type, time - NOON, durationSeconds])).toEqual([
    ['TripStarted', 0, undefined],
    ['TripEnded', 1, -30],
    ['TripStarted', 5, undefined],
  ]);
});

async function chunksOf(rows, options) {
  const chunks = [];
  const history = {
    async *rows() {
      yield rows;
    },
  };
  for await (const chunk of paced(history, { firstSequence: 0, ids: true, ...options })) chunks.push(chunk);
  return chunks;
}

test('a paced replay gives the same events in several chunks, and its last watermark is its last start', async () => {
  const rows = rowsOf([0, 1, 2, 3].map((hours) => [NOON + hours * HOUR, 5000]));
  const chunks = await chunksOf(rows, { speed: 30_000 });
  expect(chunks.flatMap(({ events }) => events)).toEqual(eventsOf(rows));
  expect(chunks.length).toBeGreaterThan(2);
  expect(chunks.at(-1)).toMatchObject({ last: true, time: NOON + 3 * HOUR, rows: 0 });
});

test('a replay that resumes does not wait again for what it has published', async () => {
  const rows = rowsOf([0, 1, 2].map((hours) => [NOON + hours * HOUR, 60]));
  const chunks = await chunksOf(rows, { speed: 1, resumeTime: NOON + 2 * HOUR });
  expect(chunks.map((chunk) => chunk.rows)).toEqual([3, 0]);
});
