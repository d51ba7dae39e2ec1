import { describe, expect, it } from 'vitest';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { createTelemetry } from '../../../lib/stream/observability/telemetry.ts';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { Enriched } from '../../../services/enricher/enriched.ts';
import { EnricherMetrics } from '../../../services/enricher/metrics.ts';
import { valuesOf } from '../../support/scrape.ts';

describe("the enricher's metrics", () => {
  it('count trips that the route table has and lacks', async () => {
    const telemetry = createTelemetry('city');
    const metrics = new EnricherMetrics(telemetry);
    const routes = [{ origin: 'a', destination: 'b', metres: 900, seconds: 200, validFrom: 0 }];
    const enricher = new Enricher(DEFAULT_SETTINGS, { routes });
    const enriched = new Enriched({ lost: 0 });
    for (const to of ['b', 'c', 'd']) enriched.add(enricher.start(eventFromJson({ id: to, time: 1, from: 'a', to })));
    metrics.enrichedTrips(enriched.counts.starts, enriched.counts.routed);
    const text = await telemetry.registry.text();
    expect(['hit', 'miss'].flatMap((result) => valuesOf(text, 'tripcast_route_lookups_total', { result }))).toEqual([
      1, 2,
    ]);
  });

  it('count a station that moves once, however often it is published', async () => {
    const telemetry = createTelemetry('city');
    const metrics = new EnricherMetrics(telemetry);
    const at = (latitude) => ({ id: 'a', name: 'A', latitude, longitude: 2, validFrom: 0, observed: false });
    metrics.sawStations([at(48), at(48), at(48.1)]);
    metrics.sawStations([at(48), at(48.1)]);
    expect(valuesOf(await telemetry.registry.text(), 'tripcast_station_moves_total')).toEqual([1]);
  });
});
