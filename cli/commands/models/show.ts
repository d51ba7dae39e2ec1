import { loadPredictor } from '../../../lib/core/models/load-predictor.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { readModelFile } from '../../../lib/stream/model-store/model-file.ts';
import type { LoadedVersion } from '../../../lib/stream/model-store/version-decoder.ts';
import { defineCommand } from '../../command.ts';
import { type StoredModels, versionIn, withStoredModels } from '../../models/stored-models.ts';
import { jsonSetting, printResult } from '../../output/print.ts';
import { type VersionDetails, versionDetailsText } from '../../reports/version-details.ts';
import { stackSettings } from '../../settings/stack.ts';

export default defineCommand({
  operands: '[VERSION|FILE]',
  examples: ['tripcast models show', 'tripcast models show 412', 'tripcast models show montreal.model'],
  settings: { ...stackSettings, ...jsonSetting },
  async run({ operands: [operand], settings }) {
    const version = operand === undefined ? null : versionIn(operand);
    const details =
      operand !== undefined && version === null
        ? await fromFile(operand)
        : await withStoredModels(settings, (models) => fromRedis(models, version ?? models.status.serving));
    printResult(settings.json, details, () => versionDetailsText(details));
  },
});

async function fromFile(path: string): Promise<VersionDetails> {
  const file = await readModelFile(path);
  const { stations = [], routes = [], zones = [] } = file.reference ?? {};
  const reference = { stations: stations.length, routes: routes.length, zones: zones.length };
  const measured = file.importance && { strongest: file.importance, outOfSample: true };
  return { ...explained(file, file.settings), ...measured, serving: false, pinned: false, evaluation: null, reference };
}

async function fromRedis({ modelStore, status }: StoredModels, version: number): Promise<VersionDetails> {
  const [loaded, evaluations] = await Promise.all([modelStore.loadRetained(version), modelStore.evaluations()]);
  const evaluation = evaluations.find((made) => made.version >= version) ?? evaluations.at(-1) ?? null;
  const serving = version === status.serving;
  return { ...explained(loaded, status.settings), serving, pinned: serving && status.pinned, evaluation };
}

function explained({ info, parameters }: LoadedVersion, settings: PipelineSettings) {
  return { ...info, settings, ...loadPredictor(settings, parameters).explain(), outOfSample: false };
}
