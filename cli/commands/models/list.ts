import { defineCommand } from '../../command.ts';
import { withStoredModels } from '../../models/stored-models.ts';
import { jsonSetting, printResult } from '../../output/print.ts';
import { versionListText } from '../../reports/version-list.ts';
import { toggle } from '../../settings/setting.ts';
import { stackSettings } from '../../settings/stack.ts';

export default defineCommand({
  examples: ['tripcast models list', 'tripcast models list --redis redis://cache:6379 --name montreal --json'],
  settings: {
    all: toggle('print every retained version and log entry, as --json does'),
    ...stackSettings,
    ...jsonSetting,
  },
  run: ({ settings }) =>
    withStoredModels(settings, async ({ modelStore, status: { serving, pinned, settings: stored } }) => {
      const [versions, log] = await Promise.all([modelStore.versions(), modelStore.notices()]);
      const list = { name: settings.name, settings: stored, serving, pinned, versions, log };
      printResult(settings.json, list, () => versionListText(list, settings.all));
    }),
});
