import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
import { seriesOf } from '../lib/core/settings/series-column.ts';
import type { Pipeline } from '../lib/stream/topics/pipeline.ts';
import { readReplays } from '../lib/stream/topics/replay-log.ts';
import {
  checkSettings,
  claimSettings,
  ENRICHMENT_DEFAULTS,
  readSettings,
} from '../lib/stream/topics/stored-settings.ts';
import { checkColumns, readWishedColumns } from '../lib/stream/topics/wished-columns.ts';
import { type ReplayOptions, type ReplayResult, replayHistory } from '../services/replay/replay-history.ts';
import { checkFollows, inputAfter, isReplayOf } from '../services/replay/replay-plan.ts';
import { categoriesOf, givenSettings, type Job, type JobOptions, namesOf, openJob } from './job.ts';
import { setUpPipeline } from './set-up-pipeline.ts';

export interface ReplayJob extends Job {
  /** The settings that the user gave. Replay leaves the other learning settings for the trainer to fix. */
  readonly given: Partial<PipelineSettings>;
}

export interface FileReplayOptions extends ReplayOptions {
  /** Called once the files are understood, before anything is published. */
  onOpened?(input: { readonly notes: readonly string[]; readonly warnings: readonly string[] }): void;
}

/** With no files, it publishes the reference data alone, or flushes. */
export async function replayFiles(
  pipeline: Pipeline,
  files: readonly string[],
  input: JobOptions,
  options: FileReplayOptions,
): Promise<ReplayResult> {
  if (files.length === 0) return replayReference(pipeline, input, options);
  const job = await openReplayJob(pipeline, files, input);
  try {
    options.onOpened?.(job);
    return await replayJob(pipeline, job, options);
  } finally {
    await job.history.close();
  }
}

/** Opens files for a pipeline in Kafka: with its stored settings, and without the files that it has had already. */
export async function openReplayJob(
  pipeline: Pipeline,
  files: readonly string[],
  options: JobOptions,
): Promise<ReplayJob> {
  const given = givenSettings(options);
  const { features, zones: _zones, startingModel, ...adopted } = await checkSettings(pipeline, given);
  if (features) checkColumns(pipeline.name, features, { categorical: options.categorical, series: options.series });
  const job = await openJob(files, {
    ...options,
    ...adopted,
    ...inputAfter(await readReplays(pipeline)),
    features:
      options.features?.length && !startingModel
        ? options.features
        : [...namesOf(features), ...(options.features ?? [])],
    // A column keeps the kind that it has in the pipeline.
    categorical: [...(options.categorical ?? []), ...categoriesOf(features)],
    fixedColumns: features,
    series: options.series ?? (features ? seriesOf(features) : (await readWishedColumns(pipeline)).series),
    ids: true,
  });
  return { ...job, given };
}

/** Fixes the settings that the job needs, then publishes it. */
export async function replayJob(pipeline: Pipeline, job: ReplayJob, options: ReplayOptions): Promise<ReplayResult> {
  const { history, reference, settings, from } = job;
  const { target, timezone, features } = settings;
  // A replay that is refused must fix no setting.
  const replays = await readReplays(pipeline);
  if (history.count > 0 && !replays.some((replay) => isReplayOf(replay, history)))
    checkFollows(pipeline.name, replays.at(-1), history);
  const setOf = (columns: PipelineSettings['features']): string => JSON.stringify(namesOf(columns).sort());
  // A column keeps the place and the kind that it had in the pipeline's first file, or that it has in the model.
  const stored = (await readSettings(pipeline)).features;
  const known = stored && !from && (history.count === 0 || setOf(stored) === setOf(features));
  const given = {
    ...(from ? { ...settings, startingModel: from } : job.given),
    ...{ target, timezone, features: known ? stored : features },
    zones: reference.zones.length > 0 ? reference.zones : undefined,
  };
  const fixed = await claimSettings(pipeline, given, ENRICHMENT_DEFAULTS);
  for (const [reason, count] of Object.entries(history.rejected)) options.metrics.rejected(reason, count);
  const input = { history, tables: reference, stream: streamKindOf({ target }), columns: fixed.features };
  return replayHistory(pipeline, input, options);
}

async function replayReference(
  pipeline: Pipeline,
  input: JobOptions,
  options: FileReplayOptions,
): Promise<ReplayResult> {
  const given = givenSettings(input);
  const { target, timezone } = { ...ENRICHMENT_DEFAULTS, ...(await checkSettings(pipeline, given)), ...given };
  const { readReference } = await import('../lib/input/read-reference.ts');
  const { reference, ...remarks } = await readReference(input, { ...input, target, timezone });
  options.onOpened?.(remarks);
  const zones = reference.zones.length > 0 ? reference.zones : undefined;
  await setUpPipeline(pipeline, { ...given, zones }, input.fromModel, input);
  return replayHistory(pipeline, { history: null, tables: reference, stream: streamKindOf({ target }) }, options);
}
