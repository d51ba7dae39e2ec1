import { stackUp } from '../../../infra/launcher/local-stack.ts';
import { addressesOf, ENGINES } from '../../../infra/launcher/stack-state.ts';
import { defineCommand } from '../../command.ts';
import { printResult } from '../../output/print.ts';
import { localStackSettings, stackRequestOf } from '../../settings/local-stack.ts';
import { choice } from '../../settings/setting.ts';

export default defineCommand({
  examples: ['tripcast stack up', 'tripcast stack up --engine native --kafka 127.0.0.1:19092 --json'],
  settings: {
    engine: choice(ENGINES, 'what runs the servers (default: as last time, else docker if it answers, else native)'),
    ...localStackSettings,
  },
  async run({ settings, signal }) {
    const { kafka, redis } = addressesOf(
      await stackUp({ ...stackRequestOf(settings, signal), engine: settings.engine }),
    );
    printResult(settings.json, { kafka, redis }, () =>
      [
        'Kafka and Redis are ready, and run until `tripcast stack down`. To use them in this shell:',
        `  export TRIPCAST_KAFKA=${kafka} TRIPCAST_REDIS=${redis}`,
      ].join('\n'),
    );
  },
});
