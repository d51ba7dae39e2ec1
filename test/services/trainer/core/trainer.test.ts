import { beforeAll, describe, expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../../../../lib/core/models/load-predictor.ts';
import { modelsFor } from '../../../../lib/core/models/model-table.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { cityRows, eventsOf } from '../../../support/events.ts';
import { inlineRefits } from '../../../support/inline-refits.ts';

inlineRefits();

let city;
beforeAll(async () => {
  city = await cityRows(3000);
});

const itemsOf = (rows) => {
  const enricher = new Enricher(DEFAULT_SETTINGS, city.reference);
  return eventsOf(rows).map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)));
};

/** `steps` maps an item's index to a function of the trainer, or to 'restart'. */
async function train(model, items, steps = {}) {
  const settings = { ...DEFAULT_SETTINGS, model };
  const seen = { predictions: [], versions: new Map(), evaluations: [], notices: [] };
  const listener = {
    predicted: (prediction) => seen.predictions.push(prediction),
    versioned(info, predictor) {
      const isKept = info.version <= 3 || info.version % 20 === 0;
      seen.versions.set(info.version, { info, parameters: isKept ? structuredClone(predictor.parameters) : null });
    },
    evaluated: (evaluation) => seen.evaluations.push(evaluation),
    noticed: (notice) => seen.notices.push(notice),
  };
  let trainer = new Trainer(settings, listener);
  for (const [i, item] of items.entries()) {
    if (steps[i] === 'restart') {
      const state = decodeState(encodeState(trainer.save()));
      await trainer.close();
      trainer = new Trainer(settings, listener, { state });
    } else steps[i]?.(trainer, seen);
    await trainer.blocked;
    trainer.acceptAll([item]);
    await trainer.blocked;
  }
  trainer.finish();
  await trainer.close();
  return { ...seen, examples: items.filter(({ type }) => type === 'Example'), settings, summary: trainer.summary() };
}

describe.each(modelsFor('trips'))('%s', (model) => {
  let unbroken;
  beforeAll(async () => {
    unbroken = await train(model, itemsOf(city.rows));
  });

  test('changing later outcomes changes no earlier prediction', async () => {
    const cut = city.rows[2000].start.time;
    const endsLater = ({ start, actual }) => start.time + 1000 * actual > cut;
    const changed = city.rows.map((row) => (endsLater(row) ? { ...row, actual: 2 * row.actual } : row));
    const { predictions } = await train(model, itemsOf(changed));
    expect(predictions.slice(0, 2001)).toEqual(unbroken.predictions.slice(0, 2001));
    expect(predictions.at(-1).prediction).not.toBe(unbroken.predictions.at(-1).prediction);
  });

  test('restarts from saved state change no prediction, evaluation or score', async () => {
    const restarts = Object.fromEntries([0, 1, 37, 1201, 2502, 4403].map((i) => [i, 'restart']));
    const { predictions, evaluations, summary } = await train(model, itemsOf(city.rows), restarts);
    expect(predictions).toEqual(unbroken.predictions);
    expect([evaluations, summary]).toEqual([unbroken.evaluations, unbroken.summary]);
  });

  test('the version that a prediction names gives its numbers again', () => {
    const { predictions, examples, versions, settings } = unbroken;
    const kept = [...predictions.keys()].filter((i) => versions.get(predictions[i].version).parameters !== null);
    expect(kept.length).toBeGreaterThan(50);
    for (const i of kept) {
      const { prediction, low, high, version } = predictions[i];
      const again = loadPredictor(settings, versions.get(version).parameters).predict(examples[i].features);
      expect(again).toMatchObject({ prediction, low, high });
    }
  });
});

test('a pinned version serves across a restart while learning goes on, until it is unpinned', async () => {
  const order = { reason: 'a test', issuedAt: 5 };
  const { predictions, examples, notices, versions } = await train('sgd', itemsOf(city.rows), {
    2000: (trainer, seen) => trainer.command({ kind: 'pin', version: seen.versions.get(3), ...order }),
    3000: 'restart',
    4000: (trainer) => trainer.command({ kind: 'unpin', ...order }),
  });
  const [pin, unpin] = notices.filter(({ issuedAt }) => issuedAt === 5);
  const meanwhile = predictions.filter((_, i) => examples[i].time > pin.time && examples[i].time < unpin.time);
  expect(new Set(meanwhile.map(({ version }) => version))).toEqual(new Set([3]));
  expect([pin.kind, pin.version, pin.reason, unpin.kind]).toEqual(['pin', 3, 'a test', 'unpin']);
  expect(versions.get(unpin.version).info).toMatchObject({ status: 'held' });
  expect(versions.get(unpin.version).info.learned).toBeGreaterThan(pin.learned + 900);
});

test('every predicted trip is learned or counted under a reason', async () => {
  const odd = { 5: Number.NaN, 6: 10, 7: -4, 2999: Number.NaN };
  const rows = city.rows.map((row, i) => ({ ...row, actual: odd[i] ?? 300 }));
  const { predicted, learned, unlearned } = (await train('line', itemsOf(rows))).summary;
  expect({ predicted, learned, unlearned }).toEqual({
    predicted: 3000,
    learned: 2996,
    unlearned: { expired: 2, duration_out_of_range: 1, end_before_start: 1 },
  });
});
