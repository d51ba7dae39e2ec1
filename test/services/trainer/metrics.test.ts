import { describe, expect, it } from 'vitest';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { createTelemetry } from '../../../lib/stream/observability/telemetry.ts';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { Trainer } from '../../../services/trainer/core/trainer.ts';
import { TrainerMetrics } from '../../../services/trainer/metrics.ts';
import { valuesOf } from '../../support/scrape.ts';

const SETTINGS = { ...DEFAULT_SETTINGS, model: 'line' };
const NOON = Date.UTC(2024, 4, 1, 12);
const start = (id, minute) => ({ id, time: NOON + minute * 60_000, from: 'a', to: 'b' });
const end = (id, minute, to = 'b') => ({ type: 'TripEnded', id, time: NOON + minute * 60_000, to });

function trained(events) {
  const telemetry = createTelemetry('city');
  const metrics = new TrainerMetrics(telemetry);
  const [enricher, trainer] = [new Enricher(SETTINGS), new Trainer(SETTINGS, metrics)];
  for (const event of events.map((json) => eventFromJson(json))) {
    trainer.acceptAll([event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)]);
  }
  return { metrics, read: async (name, labels = {}) => valuesOf(await telemetry.registry.text(), name, labels) };
}

describe("the trainer's metrics", () => {
  it('count predictions and what was learned', async () => {
    const { read } = trained([start('1', 0), start('2', 1), end('1', 10)]);
    expect([await read('tripcast_predictions_total'), await read('tripcast_learned_total')]).toEqual([[2], [1]]);
  });

  it.each([
    ['repeated_start', [start('1', 0), start('1', 0)]],
    ['repeated_end', [start('1', 0), end('1', 10), end('1', 10)]],
    ['end_before_start', [start('1', 10), end('1', 5)]],
    ['duration_out_of_range', [start('1', 0), end('1', 500)]],
    ['other_destination', [start('1', 0), end('1', 10, 'c')]],
  ])('count %s under its own name', async (reason, events) => {
    const { read } = trained(events);
    expect(await read('tripcast_set_aside_total', { reason })).toEqual([1]);
    expect((await read('tripcast_set_aside_total')).filter(Boolean)).toEqual([1]);
  });

  it('follow the serving version through a rollback, and show none on a standby', async () => {
    const { metrics, read } = trained([]);
    metrics.versioned({ version: 7, status: 'served' });
    metrics.versioned({ version: 8, status: 'refused' });
    expect(await read('tripcast_serving_version')).toEqual([]);
    metrics.active = true;
    expect(await read('tripcast_serving_version')).toEqual([7]);
    metrics.noticed({ kind: 'rollback', version: 6 });
    expect(await read('tripcast_serving_version')).toEqual([6]);
  });
});
