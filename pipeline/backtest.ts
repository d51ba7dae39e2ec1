import { writeFile } from 'node:fs/promises';
import { TripcastError } from '../lib/errors/tripcast-error.ts';
import { checkWritable } from '../lib/files/check-writable.ts';
import type { HistoryRow } from '../lib/input/history.ts';
import type { Prediction } from '../schemas/results.ts';
import { paced } from '../services/replay/pace.ts';
import type { Monitor } from '../services/server/monitor/monitor.ts';
import { joinSinks } from '../services/trainer/core/join-sinks.ts';
import type { TrainerSink } from '../services/trainer/core/trainer-sink.ts';
import { EmbeddedPipeline } from './embedded-pipeline.ts';
import { type Job, type JobOptions, openJob } from './job.ts';
import { PredictionsFile } from './predictions-file.ts';
import { type BacktestReport, reportOf } from './report.ts';
import { serverSourceOf } from './server-source.ts';

export type { BacktestReport };

export interface BacktestOptions extends Omit<JobOptions, 'ids' | 'outputs' | 'skipDigests' | 'startTime'> {
  /** Files to write: every prediction as CSV, the charts as one page, and the last version as a model file. */
  readonly predictions?: string;
  readonly html?: string;
  readonly saveModel?: string;
  /** Called once the files are understood, before the first prediction. */
  onOpened?(input: { readonly notes: readonly string[]; readonly warnings: readonly string[] }): void;
  onProgress?(rows: number, total: number): void;
  /** `actual` is the outcome, where the file has one. */
  onPrediction?(prediction: Prediction, actual: number | null): void;
}

/** Runs the production pipeline over files at full speed. */
export async function backtest(files: readonly string[], options: BacktestOptions = {}): Promise<BacktestReport> {
  if (files.length === 0) throw new TripcastError('usage', 'Name at least one file of trips or readings.');
  const inputs = [...files, ...(options.stations ?? []), ...(options.routes ?? [])];
  const outputs = [options.predictions, options.html, options.saveModel].filter((path) => path !== undefined);
  for (const output of [...outputs, options.rejectsFile]) {
    if (output !== undefined) checkWritable(output, inputs);
  }
  const job = await openJob(files, { ...options, outputs, ids: Boolean(options.predictions || options.onPrediction) });
  try {
    options.onOpened?.(job);
    return await backtestJob(job, options);
  } finally {
    await job.history.close();
  }
}

export async function backtestJob(job: Job, options: BacktestOptions = {}): Promise<BacktestReport> {
  const { onPrediction, signal } = options;
  const file = options.predictions ? await PredictionsFile.create(options.predictions) : null;
  const monitor = options.html ? await createMonitor(job) : null;
  // At full speed a chunk's starts are those of the batch last read, so a prediction finds its outcome there.
  let batch: readonly HistoryRow[] = [];
  const rows: Job['history']['rows'] = async function* (wanted) {
    for await (batch of job.history.rows(wanted)) yield batch;
  };
  const predicted: TrainerSink['predicted'] = (prediction, { sequence }) => {
    const { actual } = batch[(sequence ?? 0) - (batch[0].start.sequence ?? 0)];
    const known = Number.isNaN(actual) ? null : actual;
    file?.add(prediction, known);
    onPrediction?.(prediction, known);
  };
  const ids = file !== null || onPrediction !== undefined;
  const pipeline = new EmbeddedPipeline(job, joinSinks(ids ? { predicted } : {}, monitor ?? {}));
  try {
    let done = 0;
    for await (const chunk of paced({ rows }, { firstSequence: 0, ids, speed: Infinity, signal })) {
      await pipeline.feed(chunk.events);
      await file?.flush();
      done += chunk.rows;
      options.onProgress?.(done, job.history.count);
    }
    pipeline.trainer.finish();
    if (options.html && monitor) await writePage(options.html, job, pipeline, monitor);
    if (options.saveModel) await saveModel(options.saveModel, job, pipeline);
    return reportOf(job, pipeline.trainer.summary());
  } finally {
    await Promise.all([file?.close(), pipeline.trainer.close()]);
  }
}

async function createMonitor({ history }: Job): Promise<Monitor> {
  const monitor = new (await import('../services/server/monitor/monitor.ts')).Monitor();
  for (const [reason, count] of Object.entries(history.rejected)) monitor.rejected(reason, count);
  return monitor;
}

async function writePage(path: string, job: Job, pipeline: EmbeddedPipeline, monitor: Monitor): Promise<void> {
  const { renderReport } = await import('../services/server/dashboard/render-dashboard.ts');
  await writeFile(
    path,
    renderReport(
      serverSourceOf('backtest', job, pipeline, () => 1),
      monitor,
    ),
  );
}

async function saveModel(path: string, { settings, reference }: Job, { trainer }: EmbeddedPipeline): Promise<void> {
  const { writeModelFile } = await import('../lib/registry/model-file.ts');
  const { info, predictor } = trainer.serving;
  await writeModelFile(path, { settings, info, parameters: predictor.parameters, reference });
}
