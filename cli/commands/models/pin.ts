import { defineCommand } from '../../command.ts';
import { giveOrder, orderSettings } from '../../models/give-order.ts';
import { parseVersion, withStoredModels } from '../../models/stored-models.ts';

export default defineCommand({
  operands: '[VERSION]',
  examples: ['tripcast models pin 412 --reason "festival weekend"', 'tripcast models pin   # the one that serves now'],
  settings: orderSettings,
  async run(call) {
    const [version] = call.operands.map(parseVersion);
    await withStoredModels(call.settings, (models) =>
      giveOrder({ kind: 'pin', version: version ?? models.status.serving }, models, call),
    );
  },
});
