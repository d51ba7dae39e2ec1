import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { servedBefore } from '../../../lib/stream/model-store/version-store.ts';
import { defineCommand } from '../../command.ts';
import { giveOrder, orderSettings } from '../../models/give-order.ts';
import { parseVersion, type StoredModels, withStoredModels } from '../../models/stored-models.ts';

export default defineCommand({
  operands: '[VERSION]',
  examples: ['tripcast models rollback --reason "errors rose after 09:00"', 'tripcast models rollback 380'],
  settings: orderSettings,
  async run(call) {
    const [given] = call.operands.map(parseVersion);
    await withStoredModels(call.settings, async (models) =>
      giveOrder({ kind: 'rollback', version: given ?? (await previousVersion(models)) }, models, call),
    );
  },
});

async function previousVersion({ modelStore, status }: StoredModels): Promise<number> {
  const version = servedBefore(await modelStore.versions(), status.serving);
  if (version !== null) return version;
  const fix = 'Pin another from "tripcast models list".';
  throw new TripcastError('state', `No retained version served before version ${status.serving}. ${fix}`);
}
