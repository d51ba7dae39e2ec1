import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { withPersonalCategories } from '../lib/core/features/personal-columns.ts';
import { onlineModelOf } from '../lib/core/models/model-table.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import { checkSeries } from '../lib/core/settings/series-column.ts';
import { checkDurationOrder } from '../lib/core/settings/setting-limits.ts';
import { warmSettings } from '../lib/core/settings/warm-settings.ts';
import type { Pipeline } from '../lib/stream/topics/pipeline.ts';
import { publishTables, referenceEnd } from '../lib/stream/topics/reference-log.ts';
import {
  claimSettings,
  type GivenSettings,
  pipelineSettingsOf,
  readSettings,
} from '../lib/stream/topics/stored-settings.ts';
import { checkColumns, readWishedColumns, type WishedColumns } from '../lib/stream/topics/wished-columns.ts';
import { declaredColumns, namesOf } from './job.ts';

/**
 * Stores what a service was told. A model file brings its settings, and its reference data where there is none.
 * Settings are for life, so all that could refuse the start is checked before any is stored.
 */
export async function setUpPipeline(
  pipeline: Pipeline,
  { zones, ...given }: Omit<GivenSettings, 'startingModel'>,
  fromModel?: string,
  wish: WishedColumns = {},
): Promise<void> {
  const { features, zones: fixedZones, startingModel, ...stored } = await readSettings(pipeline);
  const wanted = { ...stored, ...given };
  if (features) checkColumns(pipeline.name, features, wish, Boolean(fromModel ?? startingModel));
  if (fromModel === undefined) {
    if (wanted.model !== undefined && wanted.target !== undefined)
      onlineModelOf(wanted.model, streamKindOf({ target: wanted.target }));
    if (wanted.target !== undefined) checkSeries({ target: wanted.target }, wish.series);
    checkDurationOrder(pipelineSettingsOf(wanted), { min: '--min-duration', max: '--max-duration' });
    await claimSettings(pipeline, { ...given, zones });
    return;
  }
  const { readModelFile } = await import('../lib/stream/model-store/model-file.ts');
  const { settings, parameters, reference = {} } = await readModelFile(fromModel);
  const earlier = await readWishedColumns(pipeline);
  const declared = declaredColumns({
    features: [...earlier.features, ...(wish.features ?? [])],
    categorical: [...earlier.categorical, ...(wish.categorical ?? [])],
    series: wish.series ?? earlier.series,
  });
  const added = streamKindOf(settings) === 'trips' ? withPersonalCategories(declared, settings.features) : declared;
  const warm = warmSettings(fromModel, settings, { ...wanted, features: features ?? added });
  checkSeries(warm, wish.series);
  if (features && namesOf(features).join() !== namesOf(warm.features).join()) {
    const problem = `${fromModel} needs the columns ${namesOf(settings.features).join(', ')}, first and in that order`;
    const fix = 'Start another pipeline with --name.';
    throw new TripcastError('settings', `${problem}, and pipeline "${pipeline.name}" was set up otherwise. ${fix}`);
  }
  const ofModel = fixedZones === undefined && reference.zones?.length ? reference.zones : undefined;
  await claimSettings(pipeline, { ...warm, startingModel: parameters, zones: zones ?? ofModel });
  const { stationsOffset, routesOffset } = await referenceEnd(pipeline);
  await publishTables(pipeline, {
    stations: stationsOffset === 0 ? reference.stations : [],
    routes: routesOffset === 0 ? reference.routes : [],
  });
}
