import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors/tripcast-error.ts';
import { isDenial } from '../kafka/rights.ts';
import type { Logger } from '../observability/logger.ts';
import type { Telemetry } from '../observability/telemetry.ts';
import { checkTopics, errorsOf, type Finding, lineOf } from './check-topics.ts';
import type { Pipeline } from './pipeline.ts';
import type { TopicWishes } from './topics.ts';

export interface TopicWatch {
  /** Whose health and metrics show what is found. */
  readonly service: string;
  readonly telemetry: Telemetry;
  readonly logger: Logger;
  readonly wishes: TopicWishes;
  readonly intervalMs?: number;
}

const INTERVAL_MS = 10_000;
const LOG_LEVELS = { error: 'error', warning: 'warn', note: 'info' } as const;

/**
 * Reports what was found when the pipeline was opened, and checks its topics again until it is closed. An error makes
 * the service unhealthy but does not stop it: what it reads before Kafka deletes it is not lost.
 */
export async function watchTopics(pipeline: Pipeline, watch: TopicWatch): Promise<void> {
  const { service, telemetry, logger, wishes, intervalMs = INTERVAL_MS } = watch;
  let findings: readonly Finding[] = [];
  const show = (now: readonly Finding[]): void => {
    const known = findings.map(lineOf);
    for (const each of now) if (!known.includes(lineOf(each))) logger[LOG_LEVELS[each.severity]](lineOf(each));
    if (errorsOf(findings) && !errorsOf(now)) logger.info("The pipeline's topics are in order again.");
    telemetry.health.of(service).setFault(errorsOf(now));
    findings = now;
  };
  declareTopicMetrics(telemetry, service, () => findings);
  show(pipeline.findings);

  const cluster = pipeline.cluster.fork();
  while (await sleep(intervalMs, true, { signal: cluster.signal }).catch(() => false)) {
    try {
      show(await checkTopics({ ...pipeline, cluster }, wishes));
    } catch (error) {
      // The work reports an outage, through which the last findings stand.
      if (!isDenial(error)) continue;
      const text = `the topics cannot be checked. ${messageOf(error)}`;
      const errors = findings.filter(({ severity }) => severity === 'error');
      show([...errors, { severity: 'warning', topics: [`${pipeline.name}.*`], text }]);
    }
  }
}

export function declareTopicMetrics({ registry }: Telemetry, service: string, read: () => readonly Finding[]): void {
  const count = (wanted: string): number =>
    new Set(read().flatMap(({ severity, topics }) => (severity === wanted ? topics : []))).size;
  const counts = () => ({ error: count('error'), warning: count('warning') });
  registry.of(service).gauge('topic_problems', 'Topics that are not as planned.', counts, 'severity');
}
