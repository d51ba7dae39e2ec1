import { expect, test } from 'vitest';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { ended, HOUR, MINUTE, NOON, place, started } from '../../../support/events.ts';

const YEAR = 365 * 24 * HOUR;

function play(events) {
  const settings = { ...DEFAULT_SETTINGS, model: 'line' };
  const seen = { predicted: [], scored: {}, setAside: [], oddities: [] };
  const enricher = new Enricher(settings);
  const trainer = new Trainer(settings, {
    predicted: ({ id }) => seen.predicted.push(id),
    scored: ({ id, actual }) => Object.assign(seen.scored, { [id]: actual }),
    setAside: (reason, { id }) => seen.setAside.push(`${id} ${reason}`),
    oddity: (kind) => seen.oddities.push(kind),
  });
  for (const event of events)
    trainer.accept(event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event));
  return { ...seen, trainer };
}

/** Twenty ordinary trips, which carry the stream's clock to `time`. */
const traffic = (time) =>
  Array.from({ length: 20 }, (_, i) => `${time}-${i}`).flatMap((id) => [
    started(id, time),
    ended(id, time, { durationSeconds: 300 }),
  ]);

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

test('an id may be used again once the expiry window has passed twice', () => {
  const later = [25, 50].flatMap((hours) => traffic(NOON + hours * HOUR));
  const { setAside, predicted } = play([
    started('a', NOON),
    ended('a', NOON + 5 * MINUTE),
    ...later,
    started('a', NOON + 50 * HOUR),
  ]);
  expect([setAside, predicted.at(-1)]).toEqual([[], 'a']);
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
  const lost = [started('a', NOON), ended('b', NOON), ...traffic(NOON + 23 * HOUR)];
  expect(play(lost).setAside).toEqual([]);
  expect(play([...lost, ...traffic(NOON + 25 * HOUR)]).setAside).toEqual(['a expired', 'b end_without_start']);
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

test.each([
  ['amid the stream', traffic(NOON)],
  ['as its first event', []],
])('a clock years ahead %s expires no other trip, and its own trip expires as usual', (_, before) => {
  const events = [
    ...before,
    started('odd', NOON + 50 * YEAR),
    started('a', NOON),
    ...traffic(NOON + 1),
    ended('a', NOON + HOUR),
  ];
  const { scored, setAside, oddities } = play([
    ...events,
    ...traffic(NOON + 2 * HOUR),
    ...traffic(NOON + 14 * HOUR),
    ...traffic(NOON + 27 * HOUR),
  ]);
  expect([scored.a, setAside]).toEqual([3600, ['odd expired']]);
  expect(oddities.includes('clock_ahead')).toBe(before.length > 0);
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
