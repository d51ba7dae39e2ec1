import { counted } from '../../base/text/counted.ts';
import { DurationBuckets } from './duration-buckets.ts';
import type { ServiceHealth } from './health.ts';
import type { MetricScope } from './metric-registry.ts';
import { Tally } from './tally.ts';
import type { Telemetry } from './telemetry.ts';

/** What every stage of the stream measures. */
export class StreamMetrics {
  readonly health: ServiceHealth;
  /** From a record's timestamp in Kafka to the commit of what came of it. */
  readonly latency = new DurationBuckets();
  protected readonly scope: MetricScope;
  private readonly rejects = new Tally(['other']);
  private eventsIn = 0;
  private eventsOut = 0;
  private restarts = 0;
  private recordsLost = 0;
  private throttledSeconds = 0;

  constructor(service: string, { registry, health }: Telemetry) {
    this.health = health.of(service);
    const scope = registry.of(service);
    this.scope = scope;
    scope.counter('events_in_total', 'Events handled; for replay, rows read.', () => this.eventsIn);
    scope.counter('events_out_total', 'Events passed on.', () => this.eventsOut);
    scope.counter('rejects_total', 'Rows or records that could not be used.', () => this.rejects.counts(), 'reason');
    scope.counter('restarts_total', 'Times the work began again after an error.', () => this.restarts);
    scope.counter('records_lost_total', 'Input records that retention deleted unread.', () => this.recordsLost);
    scope.counter('throttled_seconds_total', 'Waits that a Kafka quota imposed.', () => this.throttledSeconds);
    scope.gauge('lag_records', 'Input records that wait.', () => this.health.lag);
    scope.gauge('ready', '1 while the service can work.', () => Number(this.health.whyNotReady === null));
    scope.gauge('stalled', '1 while input waits and none is handled.', () => Number(this.health.whyStalled !== null));
    scope.histogram('latency_seconds', 'From an input record to the commit of its result.', this.latency);
  }

  /** Call once a batch, after its commit. It counts as progress. */
  handled(eventsIn: number, eventsOut: number): void {
    this.eventsIn += eventsIn;
    this.eventsOut += eventsOut;
    this.health.progressed();
  }

  rejected(reason: string, count = 1): void {
    this.rejects.add(reason, count);
  }

  /** By reason, without those that have no count. */
  get rejectedSoFar(): Record<string, number> {
    return Object.fromEntries(Object.entries(this.rejects.counts()).filter(([, count]) => count > 0));
  }

  restarted(): void {
    this.restarts++;
  }

  throttled(seconds: number): void {
    this.throttledSeconds += seconds;
    this.health.raise('throttled', 'Kafka throttles it under a quota, so it works more slowly.');
  }

  lostToRetention(records: number): void {
    this.recordsLost += records;
    if (records > 0)
      this.health.raise(
        'recordsLost',
        `Retention deleted up to ${counted(this.recordsLost, 'record')} that it had not read.`,
      );
  }
}
