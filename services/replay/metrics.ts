import { StreamMetrics } from '../../lib/stream/observability/stream-metrics.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';

export class ReplayMetrics extends StreamMetrics {
  private watermarkSeconds: number | null = null;

  constructor(telemetry: Telemetry) {
    super('replay', telemetry);
    this.scope.gauge('replay_watermark_timestamp_seconds', 'Event time replayed up to.', () => this.watermarkSeconds);
  }

  reached(timeMs: number): void {
    if (Number.isFinite(timeMs)) this.watermarkSeconds = timeMs / 1000;
  }
}
