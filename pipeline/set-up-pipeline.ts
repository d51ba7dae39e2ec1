import type { Pipeline } from '../lib/pipeline-log/pipeline.ts';
import { publishTables, referenceEnd } from '../lib/pipeline-log/reference-log.ts';
import { claimSettings, readSettings } from '../lib/pipeline-log/stored-settings.ts';
import type { PipelineSettings } from '../lib/settings/pipeline-settings.ts';
import { warmSettings } from '../lib/settings/warm-settings.ts';

/** Stores what a service was told. A model file brings its settings, and its reference data where there is none. */
export async function setUpPipeline(pipeline: Pipeline, given: Partial<PipelineSettings>, fromModel?: string) {
  if (fromModel === undefined) {
    await claimSettings(pipeline, given);
    return;
  }
  const { readModelFile } = await import('../lib/registry/model-file.ts');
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
