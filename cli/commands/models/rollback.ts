import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { rollbackTarget } from '../../../lib/stream/model-store/version-history.ts';
import { defineCommand } from '../../command.ts';
import { giveOrder, orderSettings } from '../../models/give-order.ts';
import { parseVersion, type StoredModels, withStoredModels } from '../../models/stored-models.ts';
import { parseMoment, versionAt } from '../../models/version-at.ts';
import { parsed } from '../../settings/setting.ts';

export default defineCommand({
  operands: '[VERSION]',
  examples: [
    'tripcast models rollback --reason "errors rose after 09:00"   # an hour back',
    'tripcast models rollback --to 2026-05-04T09:00',
    'tripcast models rollback --to 2d',
    'tripcast models rollback 380',
  ],
  settings: {
    to: parsed(
      'TIME',
      "pin the version that served then: an event time, in the pipeline's time zone unless it has an offset, or an age such as 90m, 6h or 2d",
      parseMoment,
    ),
    ...orderSettings,
  },
  async run(call) {
    const [given] = call.operands.map(parseVersion);
    const { to } = call.settings;
    if (given !== undefined && to !== undefined) throw new TripcastError('usage', 'Give a version or --to, not both.');
    await withStoredModels(call.settings, async (models) => {
      const version = given ?? (await (to === undefined ? earlierVersion(models) : versionAt(to, models)));
      await giveOrder({ kind: 'rollback', version }, models, call);
    });
  },
});

async function earlierVersion({ modelStore, status }: StoredModels): Promise<number> {
  const target = rollbackTarget(await modelStore.versions(), status.serving);
  if (target !== null) return target.version;
  const fix = 'Pin another from "tripcast models list".';
  throw new TripcastError('state', `No retained version served before version ${status.serving}. ${fix}`);
}
