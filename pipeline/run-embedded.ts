import { once } from 'node:events';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import { createTelemetry } from '../lib/stream/observability/telemetry.ts';
import { EnricherMetrics } from '../services/enricher/metrics.ts';
import { ReplayMetrics } from '../services/replay/metrics.ts';
import { paced } from '../services/replay/pace.ts';
import { watchableSpeed } from '../services/replay/watchable-speed.ts';
import { Monitor } from '../services/server/monitor/monitor.ts';
import { startServer } from '../services/server/start-server.ts';
import { combineListeners } from '../services/trainer/core/combine-listeners.ts';
import type { TrainerListener } from '../services/trainer/core/trainer-listener.ts';
import { TrainerMetrics } from '../services/trainer/metrics.ts';
import { EmbeddedPipeline } from './embedded-pipeline.ts';
import { type Job, type JobOptions, openJob } from './job.ts';
import { reportOf } from './report.ts';
import type { RunOptions } from './run-options.ts';
import { serverSourceOf } from './server-source.ts';

/** Replays files through the cores in this process, with no Kafka or Redis, and serves what it learns. */
export async function runEmbedded(files: readonly string[], input: JobOptions, options: RunOptions): Promise<void> {
  const job = await openJob(files, input);
  try {
    options.onOpened(job);
    await runJob(job, options);
  } finally {
    await job.history.close();
  }
}

async function runJob(job: Job, options: RunOptions): Promise<void> {
  const { name, http, logger, speed = await watchableSpeed(job.history), signal } = options;
  const telemetry = createTelemetry(name);
  const monitor = new Monitor();
  const stages = {
    replay: new ReplayMetrics(telemetry),
    enricher: new EnricherMetrics(telemetry),
    trainer: new TrainerMetrics(telemetry),
  };
  const routeHits: TrainerListener = {
    predicted: ({ routeMetres }) => stages.enricher.enrichedTrips(1, Number(routeMetres !== null)),
  };
  const pipeline = new EmbeddedPipeline(
    job,
    combineListeners(monitor, stages.trainer, { trips: routeHits, readings: {} }[streamKindOf(job.settings)]),
  );
  for (const [reason, count] of Object.entries(job.history.rejected)) {
    monitor.rejected(reason, count);
    stages.replay.rejected(reason, count);
  }
  stages.enricher.sawStations(job.reference.stations);
  stages.trainer.active = true;
  for (const stage of Object.values(stages)) stage.health.ready();

  let done = 0;
  const source = serverSourceOf(name, job, pipeline, () => done / Math.max(1, job.history.count));
  const server = await startServer({ source, monitor, telemetry, logger, http });
  try {
    options.onListening(server.url);
    for await (const { events, rows, time } of paced(job.history, { firstSequence: 0, ids: true, speed, signal })) {
      const began = performance.now();
      await pipeline.feed(events);
      stages.replay.handled(rows, events.length);
      stages.replay.reached(time);
      stages.enricher.handled(events.length, events.length);
      stages.trainer.handled(events.length, events.length);
      stages.trainer.latency.observe((performance.now() - began) / 1000, events.length);
      done += rows;
      options.onProgress(done, job.history.count);
    }
    pipeline.trainer.finish();
    options.onFinished(reportOf(job, pipeline.trainer.summary()));
    if (!options.exit && !signal.aborted) await once(signal, 'abort');
  } finally {
    await Promise.all([server.close(), pipeline.trainer.close()]);
  }
}
