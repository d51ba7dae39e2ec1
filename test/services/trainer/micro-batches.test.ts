import { getEventListeners } from 'node:events';
import { beforeAll, describe, expect, test } from 'vitest';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { Trainer } from '../../../services/trainer/core/trainer.ts';
import { TwoThreadTrainer } from '../../../services/trainer/two-threads/two-thread-trainer.ts';
import { cityRows, eventsOf } from '../../support/events.ts';

let items;
beforeAll(async () => {
  const { rows, reference } = await cityRows(20_000);
  // A storm that the drift detector must notice, trips that never end, and some that outlast thousands of others.
  const troubled = rows.map(({ start, actual }, index) => {
    if (index % 500 === 7) return { start, actual: index % 1000 === 7 ? Number.NaN : 80_000 };
    return { start, actual: index > 4000 ? 1.6 * actual : actual };
  });
  const enricher = new Enricher(DEFAULT_SETTINGS, reference);
  items = eventsOf(troubled).map((event) =>
    event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event),
  );
});

/** Keeps the listener's calls as text, in order. Notices and what is set aside keep their order only among themselves. */
function listening() {
  const heard = { results: [], notices: [], setAside: [] };
  const listener = { setAside: (reason, { sequence }) => heard.setAside.push(`${reason} ${sequence}`) };
  for (const call of ['predicted', 'scored', 'versioned', 'evaluated', 'noticed']) {
    listener[call] = (record) => (call === 'noticed' ? heard.notices : heard.results).push(JSON.stringify(record));
  }
  return { heard, listener };
}

async function onOneThread(settings, take) {
  const { heard, listener } = listening();
  const trainer = new Trainer(settings, listener);
  for (let next = 0; next < items.length; await trainer.blocked) next = take(trainer, next);
  trainer.finish();
  await trainer.close();
  return { ...heard, summary: trainer.summary() };
}

describe.each(['sgd', 'blend'])('%s gives the results of one event at a time', (model) => {
  const settings = { ...DEFAULT_SETTINGS, model };
  let expected;
  beforeAll(async () => {
    expected = await onOneThread(settings, (trainer, next) => trainer.acceptAll(items, next, next + 1));
    expect(expected.summary.drifts).toBeGreaterThan(0);
    expect(expected.summary.unlearned.expired).toBeGreaterThan(0);
  }, 120_000);

  test('when it takes many at once', async () => {
    expect(await onOneThread(settings, (trainer, next) => trainer.acceptAll(items, next))).toEqual(expected);
  });

  async function onTwoThreads(listener) {
    const trainer = new TwoThreadTrainer(settings, listener);
    for (let next = 0; next < items.length; next += 100) await trainer.acceptAll(items.slice(next, next + 100));
    const { summary } = await trainer.finish();
    await trainer.close();
    return summary;
  }

  test('on two threads', async () => {
    const { heard, listener } = listening();
    const summary = await onTwoThreads(listener);
    expect({ ...heard, summary }).toEqual(expected);
  });

  if (model === 'sgd') {
    test('on two threads with no listener, which puts the baselines on the first', async () => {
      expect(await onTwoThreads({})).toEqual(expected.summary);
    });
  }
});

test("an error on the other thread reaches the caller in the product's words", async () => {
  const trainer = new TwoThreadTrainer(
    DEFAULT_SETTINGS,
    {},
    { from: { model: 'sgd', head: { format: 99 }, arrays: {} } },
  );
  await expect(trainer.finish()).rejects.toMatchObject({
    code: 'state',
    message: expect.stringContaining('format 99'),
  });
  await trainer.close();
});

test('an abort ends the wait for the other thread', async () => {
  const stop = new AbortController();
  const trainer = new TwoThreadTrainer(DEFAULT_SETTINGS, {}, { signal: stop.signal });
  const finished = trainer.finish();
  stop.abort();
  await expect(finished).rejects.toMatchObject({ name: 'AbortError' });
  await trainer.close();
});

test("a closed trainer leaves no listener on the caller's signal", async () => {
  const { signal } = new AbortController();
  await new TwoThreadTrainer(DEFAULT_SETTINGS, {}, { signal }).close();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
