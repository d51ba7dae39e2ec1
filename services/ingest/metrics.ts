import { StreamMetrics } from '../../lib/stream/observability/stream-metrics.ts';
import { Tally } from '../../lib/stream/observability/tally.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';

export class IngestMetrics extends StreamMetrics {
  readonly passedOver = new Tally(['other_event', 'filtered_out', 'other_update', 'deletion', 'empty']);

  constructor(telemetry: Telemetry) {
    super('ingest', telemetry);
    const about = 'Records of the feed that are no start, end or reading, or that --where or --share leaves out.';
    this.scope.counter('passed_over_total', about, () => this.passedOver.counts(), 'reason');
  }
}
