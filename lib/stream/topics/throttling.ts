import type { Cluster } from '../kafka/cluster.ts';
import type { Logger } from '../observability/logger.ts';
import type { StreamMetrics } from '../observability/stream-metrics.ts';

const WARN_EVERY_MS = 60_000;

/** A fork whose waits under a Kafka quota are counted and logged as this service's. */
export function reportingThrottles(shared: Cluster, { metrics, logger }: { metrics: StreamMetrics; logger: Logger }) {
  const cluster = shared.fork();
  let warnedAt = Number.NEGATIVE_INFINITY;
  cluster.onThrottled = (ms) => {
    metrics.throttled(ms / 1000);
    if (performance.now() - warnedAt < WARN_EVERY_MS) return;
    warnedAt = performance.now();
    const fix = 'If lag grows, raise the quota of this user, or of the client id "tripcast".';
    logger.warn(`Kafka has throttled this service for ${ms} ms under a quota, so it works more slowly. ${fix}`);
  };
  return cluster;
}
