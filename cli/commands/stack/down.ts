import { stackDown } from '../../../infra/launcher/local-stack.ts';
import { defineCommand } from '../../command.ts';
import { printResult } from '../../output/print.ts';
import { localStackSettings, stackRequestOf } from '../../settings/local-stack.ts';
import { toggle } from '../../settings/setting.ts';

export default defineCommand({
  examples: ['tripcast stack down', 'tripcast stack down --wipe'],
  settings: { wipe: toggle('also delete every topic and key'), ...localStackSettings },
  async run({ settings, signal }) {
    const { wipe, json } = settings;
    const stopped = await stackDown(stackRequestOf(settings, signal), { wipe });
    printResult(json, { stopped, wiped: wipe }, () => {
      if (stopped.length === 0) return `No local stack was running.${wipe ? ' No data is left.' : ''}`;
      const data = wipe ? 'Its data is deleted.' : 'Its data is kept for the next `stack up`; --wipe deletes it.';
      return `The local stack has stopped. ${data}`;
    });
  },
});
