import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { DurationBuckets } from './duration-buckets.ts';

type Labels = Readonly<Record<string, string>>;

/** One number, a number for each value of the metric's `by` label, or null while there is nothing to say. */
type Read = () => number | Readonly<Record<string, number>> | null;

interface Series {
  readonly metricName?: string;
  readonly labels: Labels;
  readonly value: number;
}

const KINDS = { counter: Counter, gauge: Gauge, histogram: Histogram };

/** A service's metrics. Each is read from the service's own numbers when it is scraped. */
export interface MetricScope {
  counter(name: string, help: string, read: Read, by?: string): void;
  gauge(name: string, help: string, read: Read, by?: string): void;
  histogram(name: string, help: string, buckets: DurationBuckets): void;
}

/** The metrics of one process. Its services may declare the same name: the `service` label tells them apart. */
export class MetricRegistry {
  readonly contentType = Registry.PROMETHEUS_CONTENT_TYPE;
  private readonly registry = new Registry();
  private readonly sources = new Map<string, Map<string, () => Series[]>>();
  private readonly pipeline: string;

  constructor(pipeline: string) {
    this.pipeline = pipeline;
    const own = this.scope({});
    own.counter('process_cpu_seconds_total', 'Processor time used, user and system.', cpuSeconds);
    own.gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
  }

  of(service: string): MetricScope {
    return this.scope({ service });
  }

  text(): Promise<string> {
    return this.registry.metrics();
  }

  private scope(own: Labels): MetricScope {
    const labels = { pipeline: this.pipeline, ...own };
    const declare = (kind: keyof typeof KINDS, name: string, help: string, source: () => Series[]): void =>
      void this.family(kind, `tripcast_${name}`, help).set(own.service, source);
    return {
      counter: (name, help, read, by) => declare('counter', name, help, () => seriesOf(read(), labels, by)),
      gauge: (name, help, read, by) => declare('gauge', name, help, () => seriesOf(read(), labels, by)),
      histogram: (name, help, buckets) =>
        declare('histogram', name, help, () => bucketSeries(`tripcast_${name}`, buckets, labels)),
    };
  }

  private family(kind: keyof typeof KINDS, name: string, help: string): Map<string, () => Series[]> {
    const known = this.sources.get(name);
    if (known) return known;
    const sources = new Map<string, () => Series[]>();
    this.sources.set(name, sources);
    const metric = new KINDS[kind]({ name, help, registers: [this.registry] });
    const get = async () => ({ name, help, type: kind, values: [...sources.values()].flatMap((source) => source()) });
    // The registry prints whatever these two give.
    Object.assign(metric, { get, getForPromString: get });
    return sources;
  }
}

function seriesOf(found: ReturnType<Read>, labels: Labels, by = ''): Series[] {
  if (found === null) return [];
  if (typeof found === 'number') return [{ labels, value: found }];
  return Object.entries(found).map(([name, value]) => ({ labels: { ...labels, [by]: name }, value }));
}

function bucketSeries(name: string, histogram: DurationBuckets, labels: Labels): Series[] {
  const { buckets, count, sum } = histogram.read();
  return [
    ...buckets.map(({ le, count: value }) => ({ metricName: `${name}_bucket`, labels: { ...labels, le }, value })),
    { metricName: `${name}_sum`, labels, value: sum },
    { metricName: `${name}_count`, labels, value: count },
  ];
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
