import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { RefitThread } from '../../../../lib/core/models/boosting/refit-thread.ts';
import { MODELS } from '../../../../lib/core/models/model-table.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { NOWHERE } from '../../../../schemas/events.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { cityRows, eventsOf } from '../../../support/events.ts';

let city;
beforeAll(async () => {
  city = await cityRows(8000);
});
afterEach(() => {
  vi.restoreAllMocks();
  delete MODELS.toy;
});

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const scaled = (from, to, factor) =>
  city.rows.map((row, i) => (i >= from && i < to ? { ...row, actual: Math.min(7000, factor * row.actual) } : row));

async function train(rows, given = {}, changeEvent = (event) => event) {
  const settings = { ...DEFAULT_SETTINGS, model: 'sgd', ...given };
  const enricher = new Enricher(settings, city.reference);
  const events = eventsOf(rows).map(changeEvent);
  const items = events.map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)));
  const seen = { predictions: [], outcomes: [], versions: [], refusals: [] };
  const trainer = new Trainer(
    settings,
    {
      predicted: (prediction) => seen.predictions.push({ ...prediction, finished: seen.outcomes.length }),
      scored: (outcome) => seen.outcomes.push(outcome),
      versioned: (info) => seen.versions.push(info),
      noticed: ({ kind, reason }) => kind === 'refused' && seen.refusals.push(reason),
    },
    { enricher },
  );
  for (let next = 0; next < items.length; await trainer.blocked) next = trainer.acceptAll(items, next);
  await trainer.close();
  return seen;
}

/** By prediction: how long the oldest outcome that its version lacks has been known, in seconds. */
const lagsOf = ({ predictions, outcomes, versions }) =>
  predictions.map(({ time, version, finished }) => {
    const { learned } = versions[version - 1];
    return learned === finished ? 0 : (time - outcomes[learned].outcomeTime) / 1000;
  });

describe('what was learned is served', () => {
  test.each([
    [null, 300],
    [40, 40],
  ])('with an interval of %s, within %d s of event time', async (versionIntervalSeconds, seconds) => {
    const lags = lagsOf(await train(city.rows, { versionIntervalSeconds }));
    expect(Math.max(...lags)).toBeLessThan(seconds);
    expect(Math.max(...lags)).toBeGreaterThan(seconds / 2);
  });

  test('as promptly on a live stream, where one clock is a year ahead', async () => {
    const live = (event, index) => ({ ...event, sequence: null, time: event.time + (index === 4001 ? 3e10 : 0) });
    const rows = city.rows.map((row, i) => ({ ...row, start: { ...row.start, id: `trip ${i}` } }));
    const lags = lagsOf(await train(rows, {}, live));
    expect(Math.max(...lags.slice(2100))).toBeLessThan(300);
  });

  test('and no version is made while there is nothing to learn', async () => {
    const { versions } = await train(city.rows.slice(0, 2000).map((row) => ({ ...row, actual: Number.NaN })));
    expect(versions).toHaveLength(1);
  });
});

test('when every trip becomes 30% slower, predictions and intervals follow within a few hundred', async () => {
  const { outcomes, refusals } = await train(scaled(6000, 8000, 1.3));
  const after = outcomes.slice(6300, 6900);
  expect(median(after.map(({ actual, prediction }) => actual / prediction))).toBeLessThan(1.06);
  expect(after.filter(({ low, actual, high }) => low <= actual && actual <= high).length).toBeGreaterThan(0.75 * 600);
  expect(refusals).toEqual([]);
});

describe('outcomes that are five times too long', () => {
  let clean;
  const shift = ({ predictions }, from, to) =>
    median(predictions.slice(from, to).map(({ prediction }, i) => prediction / clean.predictions[from + i].prediction));
  beforeAll(async () => {
    clean = await train(city.rows);
    expect(clean.refusals).toEqual([]);
  });

  test('for a while are never served, and a notice counts them', async () => {
    const spoilt = await train(scaled(4000, 4400, 5));
    for (const from of [4200, 4400, 4600]) expect(shift(spoilt, from, from + 200)).toBeLessThan(1.06);
    const counted = spoilt.refusals.map((reason) => Number(/stretch of (\d+) wild/.exec(reason)[1]));
    expect(counted.reduce((sum, count) => sum + count)).toBeGreaterThan(300);
  });

  test('for good are believed in the end', async () => {
    expect(shift(await train(scaled(4000, 8000, 5)), 6000, 6500)).toBeGreaterThan(4);
  });
});

function spoilFourthRefit() {
  const { run } = RefitThread.prototype;
  let refits = 0;
  vi.spyOn(RefitThread.prototype, 'run').mockImplementation(async function (job) {
    const ensemble = await run.call(this, job);
    return ++refits === 4 ? { ...ensemble, base: ensemble.base + 2 } : ensemble;
  });
}

test('new trees serve after a trial, and bad ones never do', async () => {
  spoilFourthRefit();
  const { versions, predictions, outcomes, refusals } = await train(city.rows.slice(0, 3000), { model: 'trees' });
  const tried = versions.filter(({ trial }) => trial !== null);
  expect(tried.slice(0, 5).map(({ status }) => status)).toEqual(['served', 'served', 'served', 'refused', 'served']);
  expect(refusals).toEqual([expect.stringMatching(/MAE .* against the serving version's .* unseen/)]);
  expect(predictions.filter(({ version }) => version === tried[3].version)).toEqual([]);
  const meanwhile = outcomes.slice(tried[3].learned, tried[4].learned);
  expect(median(meanwhile.map(({ prediction, actual }) => prediction / actual))).toBeLessThan(1.2);
});

test('bad trees are refused also where no start names its destination', async () => {
  spoilFourthRefit();
  const rows = city.rows.slice(0, 2000).map(({ start, actual }) => ({
    start: { ...start, destination: NOWHERE },
    actual,
    destination: start.destination,
  }));
  const { predictions, refusals } = await train(rows, { model: 'trees' });
  expect(predictions.every(({ openDestination }) => openDestination)).toBe(true);
  expect(refusals).toEqual([expect.stringContaining('unseen examples')]);
});

test.each([
  ['in its state', (state) => (state.seconds = Number.NaN)],
  ['deep in a table', (state) => (state.table[500] = Number.NaN)],
])('a model that learns a NaN %s is refused, and goes on from an earlier copy', async (_, spoil) => {
  let lessons = 0;
  MODELS.toy = {
    trips: {
      start: () => ({ seconds: 600, table: new Float64Array(1000) }),
      open: (state) => ({
        predict: () => state.seconds,
        learn: () => (++lessons === 1000 ? spoil(state) : state.seconds++),
      }),
    },
  };
  const { predictions, refusals } = await train(city.rows.slice(0, 2000), { model: 'toy' });
  expect(refusals.filter((reason) => reason.includes('not finite'))).toHaveLength(1);
  expect(predictions.at(-1).prediction).toBeGreaterThan(2300);
});
