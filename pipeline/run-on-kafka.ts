import { once, setMaxListeners } from 'node:events';
import { counted } from '../lib/base/text/counted.ts';
import { connectRedis } from '../lib/stream/model-store/redis/connect-redis.ts';
import type { RedisConnection } from '../lib/stream/model-store/redis/redis-connection.ts';
import { checkWritable } from '../lib/stream/model-store/redis/redis-fence.ts';
import { keysOf } from '../lib/stream/model-store/redis/redis-layout.ts';
import { createTelemetry } from '../lib/stream/observability/telemetry.ts';
import { untilCaughtUp } from '../lib/stream/topics/catch-up.ts';
import { waitUntilProcessed } from '../lib/stream/topics/lag.ts';
import { openPipeline, type Pipeline, type PipelineOptions } from '../lib/stream/topics/pipeline.ts';
import { pipelineSettingsOf, readSettings } from '../lib/stream/topics/stored-settings.ts';
import { watchTopics } from '../lib/stream/topics/watch-topics.ts';
import { wishColumns } from '../lib/stream/topics/wished-columns.ts';
import { EnricherMetrics } from '../services/enricher/metrics.ts';
import { runEnricher } from '../services/enricher/run-enricher.ts';
import { attachFeed, checkFeed, type FeedSource } from '../services/ingest/attach-feed.ts';
import { IngestMetrics } from '../services/ingest/metrics.ts';
import { runIngest } from '../services/ingest/run-ingest.ts';
import { checkTopicsExist } from '../services/ingest/sample-feed.ts';
import { ReplayMetrics } from '../services/replay/metrics.ts';
import { watchableSpeed } from '../services/replay/watchable-speed.ts';
import { Monitor } from '../services/server/monitor/monitor.ts';
import { followPipeline } from '../services/server/remote/follow-pipeline.ts';
import { RemotePipeline } from '../services/server/remote/remote-pipeline.ts';
import { startServer } from '../services/server/start-server.ts';
import { TrainerMetrics } from '../services/trainer/metrics.ts';
import { runTrainer } from '../services/trainer/run-trainer.ts';
import { givenSettings, type JobOptions } from './job.ts';
import { openReplayJob, type ReplayJob, replayFiles, replayJob } from './kafka-replay.ts';
import { reportOf } from './report.ts';
import type { RunOptions } from './run-options.ts';
import { labelOf } from './server-source.ts';
import { setUpPipeline } from './set-up-pipeline.ts';
import { waitUntilStored } from './wait-until-stored.ts';

const CATCH_UP_PAUSES = { firstMs: 100, longestMs: 500 };

export interface Stack {
  readonly pipeline: PipelineOptions;
  readonly redis: { readonly url: string; readonly caFile?: string };
}

/** The services in one process, on a real Kafka and Redis. With a `feed`, ingest follows the files, if there are any. */
export async function runOnKafka(
  stack: Stack,
  files: readonly string[],
  input: JobOptions,
  options: RunOptions,
  feed: FeedSource | null = null,
): Promise<void> {
  if (feed) await checkTopicsExist(stack.pipeline, feed.topics, options.signal);
  const pipeline = await openPipeline(stack.pipeline, { create: true, signal: options.signal });
  let redis: RedisConnection | undefined;
  let job: ReplayJob | undefined;
  try {
    redis = await connectRedis(stack.redis.url, stack.redis);
    await checkWritable(redis, keysOf(pipeline.name));
    if (feed) await checkFeed(pipeline, feed);
    if (files.length > 0 || !feed) job = await openReplayJob(pipeline, files, input);
    if (job) options.onOpened(job);
    await runServices(pipeline, stack.pipeline, redis, { job, feed, input }, options);
  } finally {
    await job?.history.close();
    redis?.close();
    pipeline.close();
  }
}

interface Sources {
  readonly job: ReplayJob | undefined;
  readonly feed: FeedSource | null;
  readonly input: JobOptions;
}

async function runServices(
  pipeline: Pipeline,
  wishes: PipelineOptions,
  redis: RedisConnection,
  { job, feed, input }: Sources,
  options: RunOptions,
): Promise<void> {
  const { logger, http, exit, speed = job && !feed ? await watchableSpeed(job.history) : Infinity } = options;
  const telemetry = createTelemetry(pipeline.name);
  void watchTopics(pipeline, { service: 'trainer', telemetry, logger, wishes });
  const [source, monitor] = [new RemotePipeline(pipeline.name), new Monitor()];
  source.label = [job && labelOf(job), ...(feed?.topics ?? [])].filter(Boolean).join(', ');
  source.simulated = job?.simulated ?? false;
  const onProgress = (rows: number, total: number): void => {
    source.progress = rows / total;
    options.onProgress(rows, total);
  };
  const server = await startServer({ source, monitor, telemetry, logger, http });
  options.onListening(server.url);

  const stop = new AbortController();
  const signal = AbortSignal.any([options.signal, stop.signal]);
  // Every service listens to it, and Node takes more than ten for a leak.
  setMaxListeners(0, signal);
  const ingest = feed && {
    topics: feed.topics,
    feed: { ...input, share: feed.share },
    metrics: new IngestMetrics(telemetry),
    logger,
    signal,
  };
  const publishFiles = async (): Promise<void> => {
    const { stations = [], routes = [], zones } = input;
    if (!job && stations.length + routes.length === 0 && !zones) {
      return setUpPipeline(pipeline, givenSettings(input), input.fromModel, input);
    }
    const flush = job !== undefined && (exit || feed !== null);
    const replay = { speed, flush, metrics: new ReplayMetrics(telemetry), logger, signal, onProgress };
    if (job) await replayJob(pipeline, job, replay);
    else await replayFiles(pipeline, [], input, { ...replay, onOpened: options.onOpened });
    // With no rows to publish, the replay never says so itself.
    replay.metrics.health.ready();
  };
  const prepare = async (): Promise<void> => {
    // First, so that what the topic gets while the files are published is not missed.
    if (feed && job) await attachFeed(pipeline, feed, logger);
    await publishFiles();
    if (!feed) return;
    source.progress = null;
    if (job) return waitUntilProcessed(pipeline, signal);
    await wishColumns(pipeline, input);
    await attachFeed(pipeline, feed, logger);
  };
  const prepared = prepare();
  const finish = async (): Promise<void> => {
    await prepared;
    if (feed) {
      const cluster = pipeline.cluster.fork(signal);
      await untilCaughtUp({ ...pipeline, cluster }, 'ingest', CATCH_UP_PAUSES).finally(() => cluster.close());
    }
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
    finish(),
    ...(ingest ? [prepared.then(() => runIngest(pipeline, ingest))] : []),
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
  if (!exit || options.signal.aborted) return;
  if (summary === null) return options.onFinished(null);
  if (job && !ingest) {
    // The trainer counts and scores all that the pipeline has ever been given.
    const earlier = Math.max(0, summary.predicted - job.history.count);
    if (earlier > 0)
      logger.info(`The report is of the whole pipeline, with ${counted(earlier, 'row')} from earlier runs.`);
    const history = { read: job.history.read + earlier, rejected: job.history.rejected };
    return options.onFinished(reportOf({ ...job, history }, summary));
  }
  const rejected = { ...job?.history.rejected, ...ingest?.metrics.rejectedSoFar };
  const read = Object.values(rejected).reduce((sum, count) => sum + count, summary.predicted);
  const settings = pipelineSettingsOf(await readSettings(pipeline));
  options.onFinished(reportOf({ settings, simulated: source.simulated, history: { read, rejected } }, summary));
}
