import type { HttpOptions } from '../lib/stream/observability/listen.ts';
import { createLogger, type Logger } from '../lib/stream/observability/logger.ts';
import { startOperationsServer } from '../lib/stream/observability/operations-server.ts';
import { createTelemetry, type Telemetry } from '../lib/stream/observability/telemetry.ts';
import { openPipeline, type Pipeline } from '../lib/stream/topics/pipeline.ts';
import { watchTopics } from '../lib/stream/topics/watch-topics.ts';
import { pipelineOptionsOf } from './settings/stack.ts';

interface ServiceParts {
  readonly pipeline: Pipeline;
  readonly telemetry: Telemetry;
  readonly logger: Logger;
}

/** What `replay`, `ingest`, `enrich` and `train` share: the pipeline, a log, and /metrics for as long as `work` lasts. */
export async function asServiceProcess(
  service: 'replay' | 'ingest' | 'enricher' | 'trainer',
  { settings, signal }: { settings: Parameters<typeof pipelineOptionsOf>[0] & HttpOptions; signal: AbortSignal },
  work: (parts: ServiceParts) => Promise<void>,
): Promise<void> {
  const options = pipelineOptionsOf(settings);
  const pipeline = await openPipeline(options, { create: true, signal });
  try {
    const logger = createLogger(service);
    const telemetry = createTelemetry(pipeline.name);
    // Not ready from the first request on, even before the service has made its metrics.
    telemetry.health.of(service);
    void watchTopics(pipeline, { service, telemetry, logger, wishes: options });
    const server = await startOperationsServer({ service, http: settings, telemetry, logger });
    await work({ pipeline, telemetry, logger }).finally(() => server.close());
  } finally {
    pipeline.close();
  }
}
