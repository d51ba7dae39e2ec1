// The Kafka services in the test's own process, on the shared broker and Redis.
import { expect } from 'vitest';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import { readAll } from '../../lib/stream/kafka/read-log.ts';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisModelStore } from '../../lib/stream/model-store/redis/redis-model-store.ts';
import { createTelemetry } from '../../lib/stream/observability/telemetry.ts';
import { untilCaughtUp } from '../../lib/stream/topics/catch-up.ts';
import { waitUntilProcessed } from '../../lib/stream/topics/lag.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { backtestJob } from '../../pipeline/backtest.ts';
import { replayJob } from '../../pipeline/kafka-replay.ts';
import { EnricherMetrics } from '../../services/enricher/metrics.ts';
import { runEnricher } from '../../services/enricher/run-enricher.ts';
import { attachFeed } from '../../services/ingest/attach-feed.ts';
import { IngestMetrics } from '../../services/ingest/metrics.ts';
import { runIngest } from '../../services/ingest/run-ingest.ts';
import { ReplayMetrics } from '../../services/replay/metrics.ts';
import { TrainerMetrics } from '../../services/trainer/metrics.ts';
import { runTrainer } from '../../services/trainer/run-trainer.ts';

/** A new pipeline. Pass `onTestFinished` or the like as `onEnd`: it is given what stops everything. */
export async function kafkaPipeline(
  stack,
  onEnd,
  { partitions = 2, resultPartitions = undefined, redisUrl = stack.redis, schemaRegistry = undefined, kafka = {} } = {},
) {
  const name = stack.pipeline();
  const pipeline = await openPipeline(
    { kafka: { brokers: stack.kafka.split(','), ...kafka }, name, partitions, resultPartitions, schemaRegistry },
    { create: true },
  );
  const redis = await connectRedis(redisUrl);
  const log = [];
  const note = (...parts) => log.push(parts.at(-1));
  const logger = { debug: note, info: note, warn: note, error: note };
  const services = [];
  const failure = new AbortController();
  const start = (run, Metrics, options) => {
    const stopping = new AbortController();
    const telemetry = createTelemetry(name);
    const metrics = new Metrics(telemetry);
    const ended = run(pipeline, { redis, metrics, logger, signal: stopping.signal, ...options });
    ended.catch((error) => failure.abort(error));
    const service = {
      metrics,
      ended,
      health: telemetry.health,
      scrape: () => telemetry.registry.text(),
      stop: () => stopping.abort() ?? ended,
    };
    services.push(service);
    return service;
  };
  onEnd(async () => {
    await Promise.allSettled(services.map(({ stop }) => stop()));
    pipeline.close();
    redis.close();
  });
  return {
    pipeline,
    log,
    modelStore: new RedisModelStore(redis, name),
    enricher: (options = {}) => start(runEnricher, EnricherMetrics, options),
    /** Attaches the user's own topics, and starts reading them. */
    async ingest(topics, { fromBeginning = true, ...feed } = {}) {
      await attachFeed(pipeline, { topics, fromBeginning }, logger);
      return start(runIngest, IngestMetrics, { topics, feed });
    },
    ingested: () =>
      untilCaughtUp({ ...pipeline, cluster: pipeline.cluster.fork(failure.signal) }, 'ingest', {
        firstMs: 20,
        longestMs: 100,
      }).catch((error) => Promise.reject(failure.signal.reason ?? error)),
    trainer: (options = {}) => start(runTrainer, TrainerMetrics, options),
    replay(job, options = {}) {
      const metrics = new ReplayMetrics(createTelemetry(name));
      return replayJob(pipeline, job, { speed: Infinity, flush: false, metrics, logger, ...options });
    },
    /** Rejects with a service's own error if one has failed. */
    processed: () =>
      waitUntilProcessed(pipeline, failure.signal).catch((error) => Promise.reject(error.cause ?? error)),
    /** Sends texts or bytes as another producer would. */
    send(role, values, partition = 0) {
      const records = values.map((value) => ({ key: null, value: value === null ? null : Buffer.from(value) }));
      return pipeline.publisher.publish([{ topic: pipeline.topics[role], partition, records }]);
    },
    /** All that is committed to a topic, decoded, partition after partition. */
    async read(role, codec = pipeline.codecs[role]) {
      const all = await partitionsOf(pipeline.cluster, pipeline.topics[role]);
      const records = await Promise.all(all.map((partition) => readAll(pipeline.cluster, partition)));
      return records.flat().map(({ value }) => codec.decode(value));
    },
  };
}

/** A simulated city. `job(from, to)` is those rows of it, as if they were a file of their own. */
export async function cityOf(trips, given = {}) {
  const city = new SimulatedCity({ seed: 7, trips, stations: 25 });
  const whole = city.history();
  const all = [];
  for await (const rows of whole.rows({ firstSequence: 0, ids: true })) all.push(...rows);
  const job = (from = 0, to = trips, batchRows = 500) => {
    const mine = all.slice(from, to);
    const [firstTime, lastTime] = [mine[0].start.time, mine.at(-1).start.time];
    const history = {
      ...whole,
      sources: [{ name: `rows-${from}-${to}.csv`, digest: `${from}-${to}`, rows: mine.length, firstTime, lastTime }],
      count: mine.length,
      async *rows({ firstSequence }) {
        const numbered = mine.map(({ start, actual }, i) => ({
          start: { ...start, sequence: firstSequence + i },
          actual,
        }));
        for (let i = 0; i < numbered.length; i += batchRows) yield numbered.slice(i, i + batchRows);
      },
    };
    return { history, reference: city.reference, settings: { ...DEFAULT_SETTINGS, ...given }, given };
  };
  return { job, rows: all, reference: city.reference };
}

export async function backtestOf(job) {
  const predictions = [];
  const report = await backtestJob(job, { onPrediction: (prediction) => predictions.push(prediction) });
  return { predictions, report };
}

/** Bit for bit and in order. It shows the first difference alone: a diff of thousands of records takes minutes. */
export function expectSame(actual, expected) {
  const plain = (record) => record && Object.entries(record).sort();
  const first = expected.findIndex((record, i) => JSON.stringify(plain(record)) !== JSON.stringify(plain(actual[i])));
  expect({ ...actual[first] }, `record ${first}`).toEqual({ ...expected[first] });
  expect(actual.length).toBe(expected.length);
  expect(expected.length).toBeGreaterThan(0);
}
