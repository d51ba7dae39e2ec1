import { onlineModelOf } from '../lib/core/models/model-table.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
import { warmSettings } from '../lib/core/settings/warm-settings.ts';
import type { Pipeline } from '../lib/stream/topics/pipeline.ts';
import { publishTables, referenceEnd } from '../lib/stream/topics/reference-log.ts';
import { claimSettings, readSettings } from '../lib/stream/topics/stored-settings.ts';

/** Stores what a service was told. A model file brings its settings, and its reference data where there is none. */
export async function setUpPipeline(pipeline: Pipeline, given: Partial<PipelineSettings>, fromModel?: string) {
  if (fromModel === undefined) {
    // Settings are for life, so a model that does not take the pipeline's kind of stream must not be stored.
    const { model, target } = { ...(await readSettings(pipeline)), ...given };
    if (model !== undefined && target !== undefined) onlineModelOf(model, streamKindOf({ target }));
    await claimSettings(pipeline, given);
    return;
  }
  const { readModelFile } = await import('../lib/stream/model-store/model-file.ts');
  const { settings, parameters, reference = {} } = await readModelFile(fromModel);
  const { features: _features, zones: fixedZones, startingModel: _model, ...stored } = await readSettings(pipeline);
  const zones = fixedZones === undefined && reference.zones?.length ? reference.zones : undefined;
  const warm = warmSettings(fromModel, settings, { ...stored, ...given });
  await claimSettings(pipeline, { ...warm, startingModel: parameters, zones });
  const { stationsOffset, routesOffset } = await referenceEnd(pipeline);
  await publishTables(pipeline, {
    stations: stationsOffset === 0 ? reference.stations : [],
    routes: routesOffset === 0 ? reference.routes : [],
  });
}
