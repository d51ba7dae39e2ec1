import { setTimeout as sleep } from 'node:timers/promises';
import { checkBacklog } from '../../lib/stream/topics/backlog.ts';
import { lineOf } from '../../lib/stream/topics/check-topics.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import type { ServiceContext } from '../../lib/stream/topics/run-service.ts';
import type { EnricherMetrics } from './metrics.ts';

export interface BacklogWatch extends ServiceContext<EnricherMetrics> {
  readonly backlogIntervalMs?: number;
}

const INTERVAL_MS = 10_000;

/** Only enrichers add to the examples topic, so while it grows there is one to say so. Ends with `pipeline.cluster`. */
export async function watchBacklog(pipeline: Pipeline, watch: BacklogWatch): Promise<void> {
  const { metrics, logger, backlogIntervalMs = INTERVAL_MS } = watch;
  let said = '';
  while (await sleep(backlogIntervalMs, true, { signal: pipeline.cluster.signal }).catch(() => false)) {
    // The work reports an outage, through which the last finding stands.
    const backlog = await checkBacklog(pipeline).catch(() => null);
    if (backlog === null) continue;
    const line = backlog.findings.map(lineOf).join(' ');
    if (line !== said) {
      if (line) logger.warn(line);
      else logger.info(`No records are overdue in ${pipeline.topics.examples} any more.`);
    }
    said = line;
    metrics.sawBacklog(backlog.overdue, line);
  }
}
