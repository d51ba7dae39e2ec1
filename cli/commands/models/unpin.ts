import { defineCommand } from '../../command.ts';
import { giveOrder, orderSettings } from '../../models/give-order.ts';
import { withStoredModels } from '../../models/stored-models.ts';

export default defineCommand({
  examples: ['tripcast models unpin --reason "the festival is over"'],
  settings: orderSettings,
  // Sent even if nothing looks pinned: a pin may be waiting in the queue.
  run: (call) => withStoredModels(call.settings, (models) => giveOrder({ kind: 'unpin', version: null }, models, call)),
});
