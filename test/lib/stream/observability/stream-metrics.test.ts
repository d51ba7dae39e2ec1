import { describe, expect, it } from 'vitest';
import { StreamMetrics } from '../../../../lib/stream/observability/stream-metrics.ts';
import { createTelemetry } from '../../../../lib/stream/observability/telemetry.ts';
import { valuesOf } from '../../../support/scrape.ts';

describe("a stage's metrics", () => {
  it('share one name with another service of the process, told apart by label', async () => {
    const telemetry = createTelemetry('city');
    new StreamMetrics('enricher', telemetry).handled(10, 9);
    new StreamMetrics('trainer', telemetry).handled(9, 4);
    const text = await telemetry.registry.text();
    expect(text.match(/# TYPE tripcast_events_in_total/g)).toHaveLength(1);
    expect(valuesOf(text, 'tripcast_events_in_total', { pipeline: 'city' })).toEqual([10, 9]);
    expect(valuesOf(text, 'tripcast_events_out_total', { service: 'trainer' })).toEqual([4]);
  });

  it('give latency as cumulative buckets, closed on the right', async () => {
    const telemetry = createTelemetry('city');
    const { latency } = new StreamMetrics('trainer', telemetry);
    latency.observe(0.25, 2);
    latency.observe(100);
    latency.observe(-3);
    const text = await telemetry.registry.text();
    const upTo = (le) => valuesOf(text, 'tripcast_latency_seconds_bucket', { le })[0];
    expect(['0.1', '0.25', '60', '+Inf'].map(upTo)).toEqual([1, 3, 3, 4]);
    expect(valuesOf(text, 'tripcast_latency_seconds_sum')).toEqual([100.5]);
  });

  it('bound the reasons of rejects without losing a count', async () => {
    const telemetry = createTelemetry('city');
    const metrics = new StreamMetrics('enricher', telemetry);
    for (let reason = 0; reason < 1000; reason++) metrics.rejected(`reason_${reason}`);
    const counts = valuesOf(await telemetry.registry.text(), 'tripcast_rejects_total');
    expect(counts).toHaveLength(64);
    expect(counts.reduce((sum, count) => sum + count)).toBe(1000);
  });
});
