import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeState } from '../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { ended, HOUR, MINUTE, NOON, place, started } from '../../../support/events.ts';

const YEAR = 365 * 24 * HOUR;

function play(events, state = undefined) {
  const settings = { ...DEFAULT_SETTINGS, model: 'line' };
  const seen = { predicted: [], scored: {}, setAside: [], oddities: [] };
  const enricher = new Enricher(settings);
  const trainer = new Trainer(
    settings,
    {
      predicted: ({ id }) => seen.predicted.push(id),
      scored: ({ id, actual }) => Object.assign(seen.scored, { [id]: actual }),
      setAside: (reason, { id }) => seen.setAside.push(`${id} ${reason}`),
      oddity: (kind) => seen.oddities.push(kind),
    },
    { state },
  );
  for (const event of events) {
    trainer.acceptAll([event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)]);
    while (trainer.wantsSettle) trainer.settle();
  }
  return { ...seen, trainer };
}

/** Twenty ordinary trips, which carry the stream's clock to `time`. */
const traffic = (time) =>
  Array.from({ length: 20 }, (_, i) => `${time}-${i}`).flatMap((id) => [
    started(id, time),
    ended(id, time, { durationSeconds: 300 }),
  ]);

/** Ordinary trips on the hour, from one hour after noon to another. */
const hours = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => traffic(NOON + (from + i) * HOUR)).flat();

const trip = (id, time) => [started(id, time), ended(id, time + 10 * MINUTE)];

test('a duration is the exact one if given, else end minus start', () => {
  const ends = [ended('a', NOON + 5 * MINUTE), ended('b', NOON + 5 * MINUTE, { durationSeconds: 312 })];
  expect(play([started('a', NOON), started('b', NOON), ...ends]).scored).toEqual({ a: 300, b: 312 });
});

test('a repeated start or end is set aside, while the trip is open and after it', () => {
  const [start, end] = [started('a', NOON), ended('a', NOON + 5 * MINUTE)];
  const { predicted, setAside, trainer } = play([start, start, end, end, ...traffic(NOON + 20 * HOUR), start]);
  expect(predicted.filter((id) => id === 'a')).toHaveLength(1);
  expect(setAside).toEqual(['a repeated_start', 'a repeated_end', 'a repeated_start']);
  expect(trainer.summary().learned).toBe(21);
});

test('an id may be used again once the expiry window has passed, whether its last trip ended or not', () => {
  const again = ['a', 'b', 'c'].flatMap((id) => trip(id, NOON + 25 * HOUR));
  const { setAside, scored } = play([...trip('a', NOON), started('b', NOON), ended('c', NOON), ...again]);
  expect(setAside).toEqual(['b expired', 'c end_without_start']);
  expect(scored).toEqual({ a: 600, b: 600, c: 600 });
});

test('a producer that rewinds by three days has no trip predicted twice', () => {
  const days = [started('lost', NOON), ...hours(0, 72)];
  const { predicted } = play([...days, ...days]);
  expect(predicted).toHaveLength(1 + 73 * 20);
});

test('replayed rows with one id are different trips', () => {
  const starts = [0, 1].map((sequence) => started('twin', NOON, { sequence }));
  const ends = [1, 0].map((sequence) => ended('twin', NOON + 5 * MINUTE, { sequence }));
  expect(play([...starts, ...ends]).trainer.summary()).toMatchObject({ predicted: 2, learned: 2 });
});

test('an end that arrives before its start waits for it', () => {
  const { scored, oddities } = play([ended('a', NOON + 5 * MINUTE), started('a', NOON)]);
  expect([scored, oddities]).toEqual([{ a: 300 }, ['end_arrived_first']]);
});

test.each([
  ['end_before_start', ended('a', NOON - MINUTE)],
  ['duration_out_of_range', ended('a', NOON + 59_000)],
  ['duration_out_of_range', ended('a', NOON + 7_201_000)],
  ['other_destination', ended('a', NOON + 5 * MINUTE, { destination: place('C') })],
])('a trip is predicted but not learned for %s', (reason, end) => {
  const { setAside, trainer } = play([started('a', NOON), end]);
  expect(setAside).toEqual([`a ${reason}`]);
  expect(trainer.summary()).toMatchObject({ predicted: 1, learned: 0, open: 0, unlearned: { [reason]: 1 } });
});

test('a start with no end and an end with no start are given up after the expiry window, and not before', () => {
  const lost = [started('a', NOON), ended('b', NOON), ...hours(1, 24)];
  expect(play(lost).setAside).toEqual([]);
  expect(play([...lost, ...hours(25, 25)]).setAside).toEqual(['a expired', 'b end_without_start']);
});

test.each([9, 100, 3000])('%d starts in a row dated three days ahead expire no open trip', (count) => {
  const ahead = Array.from({ length: count }, (_, i) => started(`ahead-${i}`, NOON + 72 * HOUR + i * 10_000));
  const { scored, setAside } = play([...traffic(NOON), started('a', NOON), ...ahead, ended('a', NOON + HOUR)]);
  expect([scored.a, setAside]).toEqual([3600, []]);
});

test('a silence expires no new trip, and what was open before it waits for a window of traffic', () => {
  const ids = Array.from({ length: 10 }, (_, i) => `new-${i}`);
  const after = NOON + 48 * HOUR;
  const events = [
    ...traffic(NOON),
    started('lost', NOON),
    ...ids.map((id) => started(id, after)),
    ...ids.map((id) => ended(id, after + 10 * MINUTE)),
    ...hours(49, 71),
  ];
  expect(play(events).setAside).toEqual([]);
  expect(play([...events, ...hours(72, 75)]).setAside).toEqual(['lost expired']);
});

test('a backfill of months from another year expires no open trip', () => {
  const backfill = Array.from({ length: 400 }, (_, i) => trip(`old-${i}`, NOON - YEAR + i * 6 * HOUR)).flat();
  const { scored, setAside } = play([...traffic(NOON), started('a', NOON), ...backfill, ended('a', NOON + HOUR)]);
  expect([scored.a, setAside]).toEqual([3600, []]);
});

test('a replayed trip of days is set aside once, not again at its end', () => {
  const starts = [0, 1].map((sequence) => started(`t${sequence}`, NOON + 48 * HOUR * sequence, { sequence }));
  const end = ended('t0', NOON + 50 * HOUR, { sequence: 0, durationSeconds: 50 * 3600 });
  expect(play([...starts, end])).toMatchObject({ setAside: ['t0 expired'], oddities: ['late'] });
});

test('a late trip is counted, predicted and learned', () => {
  const late = [started('a', NOON - 72 * HOUR), ...traffic(NOON + HOUR), ended('a', NOON - 71 * HOUR)];
  const { scored, oddities } = play([...traffic(NOON), ...late]);
  expect([scored.a, oddities]).toEqual([3600, ['late', 'late']]);
});

test('a lone clock years ahead expires no other trip, and its own trip expires as usual', () => {
  const events = [started('odd', NOON + 50 * YEAR), started('a', NOON), ...traffic(NOON + 1), ended('a', NOON + HOUR)];
  const { scored, setAside, oddities } = play([...traffic(NOON), ...events, ...hours(2, 27)]);
  expect([scored.a, setAside]).toEqual([3600, ['odd expired']]);
  expect(oddities).toContain('clock_ahead');
});

test('live and replayed trips of different years do not expire each other', () => {
  const today = NOON + 5 * YEAR;
  const { scored, setAside } = play([
    started('old', NOON, { sequence: 0 }),
    started('live', today),
    ended('old', NOON + 5 * MINUTE, { sequence: 0, durationSeconds: 300 }),
    started('next', today + MINUTE),
    ended('live', today + 10 * MINUTE),
  ]);
  expect([scored, setAside]).toEqual([{ old: 300, live: 600 }, []]);
});

test('the live trips of a snapshot in format 2 are still paired, recognised and expired', () => {
  // At noon, "over" had ended, "open" and "lost" had begun, and the ends of "early" and "stray" had come.
  const frozen = readFileSync(new URL('../../../formats/fixtures/live-trips-2.cbor.br', import.meta.url));
  const events = [started('over', NOON), ended('open', NOON + 5 * MINUTE), started('early', NOON), ...hours(1, 25)];
  const { scored, setAside } = play(events, decodeState(brotliDecompressSync(frozen)));
  expect([scored.open, scored.early]).toEqual([300, 600]);
  expect(setAside).toEqual(['over repeated_start', 'lost expired', 'stray end_without_start']);
});
