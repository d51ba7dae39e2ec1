import { writeFile } from 'node:fs/promises';
import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { checkWritable } from '../lib/base/files/check-writable.ts';
import { outputFormatOf } from '../lib/batch/output/row-formats.ts';
import { Enricher } from '../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../lib/core/models/load-predictor.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import type { Prediction } from '../schemas/results.ts';
import { paced } from '../services/replay/pace.ts';
import type { Monitor } from '../services/server/monitor/monitor.ts';
import { combineListeners } from '../services/trainer/core/combine-listeners.ts';
import type { TrainerListener } from '../services/trainer/core/trainer-listener.ts';
import type { SavedVersion } from '../services/trainer/core/versions.ts';
import { LoopThread } from '../services/trainer/two-threads/loop-thread.ts';
import { type TwoThreadListener, TwoThreadTrainer } from '../services/trainer/two-threads/two-thread-trainer.ts';
import { Actuals } from './actuals.ts';
import { HeldOut } from './held-out.ts';
import { type Job, type JobOptions, openJob } from './job.ts';
import { PredictionsFile } from './predictions-file.ts';
import { type BacktestReport, reportOf } from './report.ts';
import { serverSourceOf } from './server-source.ts';

export type { BacktestReport };

export interface BacktestOptions extends Omit<JobOptions, 'ids' | 'outputs' | 'skipDigests' | 'startTime'> {
  /** Files to write: every prediction (CSV, Parquet or JSON lines), the charts as one page, and the last version as a model file. */
  readonly predictions?: string;
  readonly html?: string;
  readonly saveModel?: string;
  /** Measures what each feature is worth on the last rows, with the version that served before them. */
  readonly importance?: boolean;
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
  if (options.predictions) outputFormatOf(options.predictions);
  const thread = new LoopThread(options.signal);
  let job: Job | undefined;
  try {
    job = await openJob(files, { ...options, outputs, ids: Boolean(options.predictions || options.onPrediction) });
    options.onOpened?.(job);
    return await backtestJob(job, options, thread);
  } finally {
    await thread.close();
    await job?.history.close();
  }
}

export async function backtestJob(
  job: Job,
  options: BacktestOptions = {},
  thread?: LoopThread,
): Promise<BacktestReport> {
  const { onPrediction, signal } = options;
  const file = options.predictions
    ? new PredictionsFile(options.predictions, streamKindOf(job.settings) === 'readings')
    : null;
  const monitor = options.html ? await createMonitor(job) : null;
  const ids = file !== null || onPrediction !== undefined;
  const actuals = new Actuals();
  const heldOut = options.importance || options.saveModel ? new HeldOut(job) : null;
  const rows: Job['history']['rows'] = async function* (wanted) {
    for await (const batch of job.history.rows(wanted)) {
      if (ids) actuals.add(batch);
      heldOut?.add(batch);
      yield batch;
    }
  };
  const predicted: TrainerListener['predicted'] = (prediction) => {
    const actual = actuals.next();
    file?.addPrediction(prediction, actual);
    onPrediction?.(prediction, actual);
  };
  const listener: TwoThreadListener = {
    ...(combineListeners(ids ? { predicted } : {}, monitor ?? {}) as TwoThreadListener),
    progressed: (done) => options.onProgress?.(done, job.history.count),
  };
  let trainer: TwoThreadTrainer | undefined;
  try {
    const enricher = new Enricher(job.settings, job.reference);
    trainer = new TwoThreadTrainer(job.settings, listener, { from: job.from, enricher, signal, thread });
    for await (const chunk of paced({ rows }, { firstSequence: 0, ids, speed: Infinity, signal })) {
      for (const items of enricher.inSlices(chunk.events)) {
        if (heldOut?.beginsIn(items)) heldOut.version = await trainer.serving();
        await trainer.acceptAll(items);
      }
      await file?.flush();
    }
    const { summary, serving } = await trainer.finish();
    await file?.finish();
    if (options.html && monitor) await writePage(options.html, job, enricher, { summary, serving }, monitor);
    const importance = heldOut?.importance(enricher);
    if (options.saveModel) await saveModel(options.saveModel, job, { ...serving, importance });
    return { ...reportOf(job, summary), ...(importance && { importance }) };
  } finally {
    file?.close();
    await trainer?.close();
  }
}

async function createMonitor({ history }: Job): Promise<Monitor> {
  const monitor = new (await import('../services/server/monitor/monitor.ts')).Monitor();
  for (const [reason, count] of Object.entries(history.rejected)) monitor.rejected(reason, count);
  return monitor;
}

async function writePage(
  path: string,
  job: Job,
  enricher: Enricher,
  { summary, serving: { info, parameters } }: Awaited<ReturnType<TwoThreadTrainer['finish']>>,
  monitor: Monitor,
): Promise<void> {
  const { renderReport } = await import('../services/server/dashboard/render-dashboard.ts');
  const serving = { info, predictor: loadPredictor(job.settings, parameters) };
  const source = serverSourceOf('backtest', job, { enricher, trainer: { serving, summary: () => summary } }, () => 1);
  await writeFile(path, renderReport(source, monitor));
}

async function saveModel(
  path: string,
  { settings, reference }: Job,
  version: SavedVersion & Pick<BacktestReport, 'importance'>,
): Promise<void> {
  const { writeModelFile } = await import('../lib/stream/model-store/model-file.ts');
  await writeModelFile(path, { settings, ...version, reference });
}
