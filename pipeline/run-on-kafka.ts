import { once } from 'node:events';
import { connectRedis } from '../lib/stream/model-store/redis/connect-redis.ts';
import type { RedisConnection } from '../lib/stream/model-store/redis/redis-connection.ts';
import { checkWritable } from '../lib/stream/model-store/redis/redis-fence.ts';
import { keysOf } from '../lib/stream/model-store/redis/redis-layout.ts';
import { createTelemetry } from '../lib/stream/observability/telemetry.ts';
import { waitUntilProcessed } from '../lib/stream/topics/lag.ts';
import { openPipeline, type Pipeline, type PipelineOptions } from '../lib/stream/topics/pipeline.ts';
import { watchTopics } from '../lib/stream/topics/watch-topics.ts';
import { EnricherMetrics } from '../services/enricher/metrics.ts';
import { runEnricher } from '../services/enricher/run-enricher.ts';
import { ReplayMetrics } from '../services/replay/metrics.ts';
import { watchableSpeed } from '../services/replay/watchable-speed.ts';
import { Monitor } from '../services/server/monitor/monitor.ts';
import { followPipeline } from '../services/server/remote/follow-pipeline.ts';
import { RemotePipeline } from '../services/server/remote/remote-pipeline.ts';
import { startServer } from '../services/server/start-server.ts';
import { TrainerMetrics } from '../services/trainer/metrics.ts';
import { runTrainer } from '../services/trainer/run-trainer.ts';
import type { JobOptions } from './job.ts';
import { openReplayJob, type ReplayJob, replayJob } from './kafka-replay.ts';
import { reportOf } from './report.ts';
import type { RunOptions } from './run-options.ts';
import { labelOf } from './server-source.ts';
import { waitUntilStored } from './wait-until-stored.ts';

export interface Stack {
  readonly pipeline: PipelineOptions;
  readonly redis: { readonly url: string; readonly caFile?: string };
}

/** The four services in one process, on a real Kafka and Redis. */
export async function runOnKafka(
  stack: Stack,
  files: readonly string[],
  input: JobOptions,
  options: RunOptions,
): Promise<void> {
  const pipeline = await openPipeline(stack.pipeline, { create: true, signal: options.signal });
  let redis: RedisConnection | undefined;
  let job: ReplayJob | undefined;
  try {
    redis = await connectRedis(stack.redis.url, stack.redis);
    await checkWritable(redis, keysOf(pipeline.name));
    job = await openReplayJob(pipeline, files, input);
    options.onOpened(job);
    await runServices(pipeline, stack.pipeline, redis, job, options);
  } finally {
    await job?.history.close();
    redis?.close();
    pipeline.close();
  }
}

async function runServices(
  pipeline: Pipeline,
  wishes: PipelineOptions,
  redis: RedisConnection,
  job: ReplayJob,
  options: RunOptions,
): Promise<void> {
  const { logger, http, exit, speed = await watchableSpeed(job.history) } = options;
  const telemetry = createTelemetry(pipeline.name);
  void watchTopics(pipeline, { service: 'trainer', telemetry, logger, wishes });
  const [source, monitor] = [new RemotePipeline(pipeline.name), new Monitor()];
  source.label = labelOf(job);
  source.simulated = job.simulated;
  const onProgress = (rows: number, total: number): void => {
    source.progress = rows / total;
    options.onProgress(rows, total);
  };
  const server = await startServer({ source, monitor, telemetry, logger, http });
  options.onListening(server.url);

  const stop = new AbortController();
  const signal = AbortSignal.any([options.signal, stop.signal]);
  const feed = async (): Promise<void> => {
    await replayJob(pipeline, job, {
      speed,
      flush: exit,
      metrics: new ReplayMetrics(telemetry),
      logger,
      signal,
      onProgress,
    });
    await waitUntilProcessed(pipeline, signal);
    if (exit) return waitUntilStored(pipeline, redis, signal);
    options.onFinished(null);
    if (!signal.aborted) await once(signal, 'abort');
  };
  const training = runTrainer(pipeline, { redis, metrics: new TrainerMetrics(telemetry), logger, signal });
  const services = [
    training,
    runEnricher(pipeline, { metrics: new EnricherMetrics(telemetry), logger, signal }),
    followPipeline(pipeline, redis, { pipeline: source, monitor, logger, signal }),
    feed(),
  ];
  // The first to end, well or badly, stops the others, and each gets to commit.
  try {
    await Promise.race(services);
  } finally {
    stop.abort();
    await Promise.allSettled(services);
    await server.close();
  }
  const summary = await training;
  if (exit && !options.signal.aborted) options.onFinished(summary && reportOf(job, summary));
}
