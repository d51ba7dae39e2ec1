import type { Logger } from '../../../lib/stream/observability/logger.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { RemotePipeline } from './remote-pipeline.ts';

/** What the followers of Kafka and Redis keep up to date, until the signal. */
export interface Following {
  readonly pipeline: RemotePipeline;
  readonly monitor: Monitor;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

/** Takes an error, or null for success. An outage and its end are logged once, and the dashboard shows it. */
export function troubleListener({ pipeline, logger }: Following, server: string, consequence: string) {
  const problem = `${server} cannot be read, so ${consequence}.`;
  return (error: Error | null): void => {
    if ((error !== null) === pipeline.problems.includes(problem)) return;
    if (error) logger.warn({ err: error }, problem);
    else logger.info(`${server} answers again.`);
    pipeline.setProblem(server, error && problem);
  };
}
