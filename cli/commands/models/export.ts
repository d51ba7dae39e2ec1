import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { checkWritable } from '../../../lib/base/files/check-writable.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import { writeModelFile } from '../../../lib/stream/model-store/model-file.ts';
import type { Reference } from '../../../schemas/reference.ts';
import { defineCommand } from '../../command.ts';
import { parseVersion, type StackValues, versionIn, withStoredModels } from '../../models/stored-models.ts';
import { jsonSetting, printResult, warn } from '../../output/print.ts';
import { referenceText } from '../../reports/version-details.ts';
import { pipelineOptionsOf, stackSettings } from '../../settings/stack.ts';

export default defineCommand({
  operands: '<FILE> [VERSION]',
  examples: ['tripcast models export montreal.model', 'tripcast models export before-the-storm.model 412'],
  settings: { ...stackSettings, ...jsonSetting },
  async run({ operands: [file, ...rest], settings, signal }) {
    if (versionIn(file) !== null) {
      throw new TripcastError('usage', `Name the file first, as in: tripcast models export city.model ${file}`);
    }
    const [wanted] = rest.map(parseVersion);
    checkWritable(file, []);
    const model = await withStoredModels(settings, async ({ modelStore, status }) => ({
      settings: status.settings,
      ...(await modelStore.loadRetained(wanted ?? status.serving)),
    }));
    const reference = { stations: [], routes: [], zones: [] };
    const hasPlaces = streamKindOf(model.settings) === 'trips';
    if (hasPlaces) Object.assign(reference, await readReference(settings, signal));
    await writeModelFile(file, { ...model, reference });
    const { version } = model.info;
    const counts = {
      stations: reference.stations.length,
      routes: reference.routes.length,
      zones: reference.zones.length,
    };
    const held = hasPlaces ? `, with ${referenceText(counts)}` : '';
    printResult(
      settings.json,
      { file, version, reference: counts },
      () => `Wrote version ${version} to ${file}${held}.`,
    );
  },
});

/** Stations, routes and zones are in Kafka. The local one is not assumed for a Redis that was named. */
async function readReference(values: StackValues, signal: AbortSignal): Promise<Partial<Reference> | null> {
  if (values.kafka === undefined && values.redis !== undefined) {
    warn('without --kafka the file holds no stations, routes or zones, so give those wherever it is used.');
    return null;
  }
  const { openPipeline } = await import('../../../lib/stream/topics/pipeline.ts');
  const { ReferenceLog } = await import('../../../lib/stream/topics/reference-log.ts');
  const pipeline = await openPipeline(pipelineOptionsOf(values), { create: false, signal });
  return new ReferenceLog(pipeline).news().finally(() => pipeline.close());
}
