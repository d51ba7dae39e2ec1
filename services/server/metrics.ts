import { DurationBuckets } from '../../lib/stream/observability/duration-buckets.ts';
import type { ServiceHealth } from '../../lib/stream/observability/health.ts';
import { Tally } from '../../lib/stream/observability/tally.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';
import type { ServerSource } from './server-source.ts';

export class ServerMetrics {
  predictions = 0;
  readonly refusals = new Tally(['400', '401', '404', '413', '500', '503']);
  readonly duration = new DurationBuckets();
  private readonly health: ServiceHealth;
  private readonly source: ServerSource;

  constructor({ registry, health }: Telemetry, source: ServerSource) {
    this.source = source;
    this.health = health.of('server');
    const scope = registry.of('server');
    scope.counter('http_predictions_total', 'Predictions given over HTTP.', () => this.predictions);
    scope.counter('http_refusals_total', 'Requests answered with an error.', () => this.refusals.counts(), 'status');
    scope.histogram('http_predict_duration_seconds', 'Time spent working out an answer.', this.duration);
    scope.gauge('ready', '1 while the service can work.', () => Number(this.ready));
    scope.gauge('serving_version', 'The version that serves.', () => source.serving?.info.version ?? null);
  }

  /** Brings the server's readiness up to date; call it before asking. */
  checkReadiness(): void {
    if (this.ready) this.health.ready();
    else this.health.notReady('there is no version yet');
  }

  private get ready(): boolean {
    const { settings, enricher, serving } = this.source;
    return settings !== null && enricher !== null && serving !== null;
  }
}
