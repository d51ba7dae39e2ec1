import { stackStatus } from '../../../infra/launcher/local-stack.ts';
import { addressesOf, SERVERS } from '../../../infra/launcher/stack-state.ts';
import { defineCommand } from '../../command.ts';
import { printResult } from '../../output/print.ts';
import { textTable } from '../../output/text-table.ts';
import { localStackSettings, stackRequestOf } from '../../settings/local-stack.ts';

export default defineCommand({
  examples: ['tripcast stack status', 'tripcast stack status --json'],
  settings: localStackSettings,
  async run({ settings, signal }) {
    const request = stackRequestOf(settings, signal);
    const status = await stackStatus(request);
    const addressOf = (name: 'kafka' | 'redis') =>
      status?.answering.includes(name) ? addressesOf(status)[name] : null;
    const ready = SERVERS.every(addressOf);
    const { folder } = request;
    const result = {
      ready,
      kafka: addressOf('kafka'),
      redis: addressOf('redis'),
      engine: status?.engine ?? null,
      folder,
    };
    printResult(settings.json, result, () => {
      const rows = SERVERS.map((name) => [name, result[name] ?? 'does not answer']);
      if (status !== null) rows.push(['engine', status.engine], ['folder', folder]);
      return textTable(rows, 2) + (ready ? '' : '\nRun `tripcast stack up` to start what is missing.');
    });
    if (!ready) process.exitCode = 1;
  },
});
