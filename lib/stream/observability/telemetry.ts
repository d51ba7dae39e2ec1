import { Health } from './health.ts';
import { MetricRegistry } from './metric-registry.ts';

/** What stands behind a process's /metrics, /healthz and /readyz. All its services share one. */
export interface Telemetry {
  readonly registry: MetricRegistry;
  readonly health: Health;
}

export function createTelemetry(pipeline: string): Telemetry {
  return { registry: new MetricRegistry(pipeline), health: new Health() };
}
