import { beforeAll, describe, expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { isEnd, isStart, NOWHERE } from '../../../../schemas/events.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { cityRows, ended, eventsOf, MINUTE, NOON, place, started, station } from '../../../support/events.ts';
import { inlineRefits } from '../../../support/inline-refits.ts';

inlineRefits();

const hidden = ({ start, actual }) => ({
  start: { ...start, destination: NOWHERE },
  actual,
  destination: start.destination,
});
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Takes `step` items at a time, and with `restarts` goes on from saved state after each. */
async function train(events, reference, { model = 'sgd', step = Infinity, restarts = false } = {}) {
  const settings = { ...DEFAULT_SETTINGS, model };
  const enricher = new Enricher(settings, reference);
  const items = events.flatMap((e) => [
    ...(isStart(e) ? [enricher.start(e)] : []),
    ...(isEnd(e) ? [enricher.end(e)] : []),
  ]);
  const seen = { predictions: [], outcomes: [], setAside: [], versions: new Map() };
  let newest;
  const listener = {
    predicted(prediction) {
      if (seen.predictions.push(prediction) % 499 === 1)
        seen.versions.set(newest.version, structuredClone(newest.parameters));
    },
    scored: (outcome) => seen.outcomes.push(outcome),
    setAside: (reason) => seen.setAside.push(reason),
    versioned: ({ version }, { parameters }) => (newest = { version, parameters }),
  };
  let trainer = new Trainer(settings, listener, { enricher });
  for (let next = 0; next < items.length; ) {
    const to = Math.min(items.length, next + step);
    for (; next < to; await trainer.blocked) next = trainer.acceptAll(items, next, to);
    if (!restarts) continue;
    const state = decodeState(encodeState(trainer.save()));
    await trainer.close();
    trainer = new Trainer(settings, listener, { enricher, state });
    await trainer.blocked;
  }
  await trainer.close();
  const ask = (start, predictor = trainer.serving.predictor) => predictor.predict(enricher.start(start).features);
  return { ...seen, settings, ask, summary: trainer.summary() };
}

describe('a city whose trips start without a destination', () => {
  let reference, rows, unseen, open, told;
  const errorOn = (trips, { ask }) => mean(trips.map(({ start, actual }) => Math.abs(ask(start).prediction - actual)));
  beforeAll(async () => {
    const city = await cityRows(8000);
    [reference, rows, unseen] = [city.reference, city.rows.slice(0, 6000), city.rows.slice(6000)];
    unseen = unseen.filter(({ actual }) => actual >= 60 && actual <= 7200);
    open = await train(eventsOf(rows.map(hidden)), reference);
    told = await train(eventsOf(rows), reference);
  });

  test("is predicted better than by the origin's median, in a calibrated interval, and scored apart", () => {
    const { scores, learned } = open.summary;
    expect(open.predictions.filter((made) => made.openDestination && made.destination === '')).toHaveLength(6000);
    expect([scores.group, Object.keys(scores.models)]).toEqual(['open_destination', ['served', 'origin_median']]);
    expect([scores.models.served.n, learned]).toEqual([told.summary.learned, told.summary.learned]);
    expect(scores.relativeMae.origin_median).toBeLessThan(1);
    expect(Math.abs(scores.coverage - 0.8)).toBeLessThan(0.02);
    expect(told.summary.scores).toMatchObject({ group: 'headline', open: null });
  });

  test('teaches the model from A to B as well as if it had been told', () => {
    expect(errorOn(unseen, open) / errorOn(unseen, told)).toBeCloseTo(1, 1.7);
  });

  test('can be asked about even where every trip was told its destination', () => {
    expect(errorOn(unseen.map(hidden), told) / errorOn(unseen.map(hidden), open)).toBeLessThan(1.04);
  });

  test('gives the same numbers again from the version that a prediction names', () => {
    for (let i = 0; i < rows.length; i += 499) {
      const { prediction, low, high, version } = open.predictions[i];
      const predictor = loadPredictor(open.settings, open.versions.get(version));
      expect(open.ask(hidden(rows[i]).start, predictor)).toMatchObject({ prediction, low, high });
    }
  });

  test('changing where and when later trips end changes no earlier prediction, open or not', async () => {
    const mixed = rows.slice(0, 3000).map((row, i) => (i % 3 === 0 ? row : hidden(row)));
    const endsLater = ({ start, actual }) => start.time + 1000 * actual > mixed[2000].start.time;
    const moved = (factor) =>
      mixed.map((row) =>
        endsLater(row) ? { ...row, actual: factor * row.actual, destination: rows[0].start.origin } : row,
      );
    const { predictions } = await train(eventsOf(mixed), reference);
    for (const factor of [1, 2]) {
      const changed = await train(eventsOf(moved(factor)), reference);
      expect(changed.predictions.slice(0, 2001)).toEqual(predictions.slice(0, 2001));
      expect(changed.predictions[2997].prediction).not.toBe(predictions[2997].prediction);
    }
  });

  test('gives the same results however it is cut into batches or restarted, among told and diverted trips', async () => {
    const diverted = (row) => ({ ...row, destination: rows[0].start.origin });
    const events = eventsOf(
      rows.slice(0, 1500).map((row, i) => (i % 7 === 0 ? diverted(row) : i % 4 === 0 ? hidden(row) : row)),
    );
    const resultsOf = async (options) => {
      const { predictions, outcomes, summary } = await train(events, reference, { model: 'blend', ...options });
      return JSON.stringify([predictions, outcomes, summary]);
    };
    const whole = await resultsOf({});
    expect((await resultsOf({ step: 1 })) === whole).toBe(true);
    expect((await resultsOf({ step: 701, restarts: true })) === whole).toBe(true);
  });
});

describe('three stations', () => {
  const stations = [station('A', 45.5, -73.6), station('B', 45.51, -73.6), station('C', 45.53, -73.6)];
  const trips = (eventsAt, count = 200) =>
    Array.from({ length: count }, (_, i) => eventsAt(`t${i}`, NOON + 40 * i * MINUTE)).flat();
  const endAt = (id, time, where) => ended(id, time + 30 * MINUTE, { destination: place(where) });

  test('the place at which a trip ends is enriched as it held at the start, just as a declared one', () => {
    const moved = station('C', 45.6, -73.6, { validFrom: NOON + MINUTE });
    const route = (metres, validFrom) => ({ origin: 'A', destination: 'C', metres, seconds: 900, validFrom });
    const routes = [route(4000, 0), route(9000, NOON + MINUTE)];
    const enricher = new Enricher(DEFAULT_SETTINGS, { stations: [...stations, moved], routes });
    const open = enricher.start(started('t', NOON, { destination: {} }));
    for (const destination of ['C', 'A', 'unheard of', { latitude: 45.52, longitude: -73.61 }]) {
      expect(enricher.ending(open, place(destination))).toEqual(enricher.start(started('t', NOON, { destination })));
    }
  });

  test.each([
    ['another station', 'B', 'C'],
    ['a far point', { latitude: 45.51, longitude: -73.6 }, { latitude: 45.53, longitude: -73.6 }],
  ])('a trip that ends at %s is counted, not scored, and teaches the pair that it rode', async (_, declared, real) => {
    const diverted = trips((id, time) => [started(id, time, { destination: declared }), endAt(id, time, real)]);
    // Versions fall due by the count of scored trips.
    const later = trips(
      (id, time) => [
        started(`x${id}`, time + 8000 * MINUTE, { destination: {} }),
        ended(`x${id}`, time + 8030 * MINUTE),
      ],
      30,
    );
    const { summary, ask, outcomes } = await train([...diverted, ...later], { stations });
    expect([summary.unlearned, outcomes.length]).toEqual([{ other_destination: 200 }, 30]);
    expect(Math.abs(ask(started('q', NOON, { destination: real })).prediction - 1800)).toBeLessThan(180);
  });

  test('a trip that ends a block from its declared point is scored', async () => {
    const start = started('t', NOON, { destination: { latitude: 45.51, longitude: -73.6 } });
    const { outcomes } = await train([start, endAt('t', NOON, { latitude: 45.511, longitude: -73.6 })], { stations });
    expect(outcomes).toMatchObject([{ id: 't', group: 'headline' }]);
  });

  test('ends that come before their starts teach the same', async () => {
    const pair = (id, time) => [started(id, time, { destination: {} }), endAt(id, time, 'C')];
    const events = trips(pair, 1500);
    const inOrder = await train(events, { stations });
    const reversed = await train([...events.filter(isEnd), ...events.filter(isStart)], { stations });
    const question = started('q', NOON, { destination: 'C' });
    expect(reversed.ask(question)).toEqual(inOrder.ask(question));
    expect(Math.abs(inOrder.ask(question).prediction - 1800)).toBeLessThan(180);
  });

  test('a finished trip is predicted before it is learned, marked, scored apart, and taken once', async () => {
    const finished = (id, time) => ({
      ...started(id, time),
      type: 'TripFinished',
      endTime: time + 30 * MINUTE,
      durationSeconds: null,
    });
    const events = trips(finished);
    const { predictions, outcomes, summary, setAside } = await train([...events, events.at(-1)], { stations });
    expect(predictions[0]).toMatchObject({ afterTheFact: true, openDestination: false, version: 1 });
    expect(predictions[0].prediction).toBeLessThan(600);
    expect(Math.abs(predictions.at(-1).prediction - 1800)).toBeLessThan(180);
    expect(outcomes.at(-1)).toMatchObject({ afterTheFact: true, group: 'headline', actual: 1800 });
    expect(summary.scores.segments).toMatchObject([{ segment: 'after the fact', n: 200 }]);
    expect(setAside).toEqual(['repeated_start', 'repeated_end']);
  });
});
