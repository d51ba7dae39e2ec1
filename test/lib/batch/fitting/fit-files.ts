import { readConfigFile } from '../../../../cli/settings/config-file.ts';
import { fitRequestOf, fitSettings } from '../../../../cli/settings/fit.ts';
import { resolveSettings } from '../../../../cli/settings/resolve-settings.ts';
import { tableOptionsOf, tableSettings } from '../../../../cli/settings/table.ts';
import { tripColumnsRead } from '../../../../lib/batch/fitting/choose-columns.ts';
import { prepareFit } from '../../../../lib/batch/fitting/prepare-fit.ts';
import { runFit } from '../../../../lib/batch/fitting/run-fit.ts';
import { openEnrichedTable } from '../../../../lib/batch/table/enriched-table.ts';
import { packageFile } from '../../../../schemas/package-file.ts';

/** `tripcast fit` in this process. `flags` are in camelCase, and `recipe` names a file in examples/. */
export async function fitFiles(paths, { recipe = null, threads = 0, onProgress = undefined, ...flags } = {}) {
  const config = recipe && (await readConfigFile(packageFile(`examples/${recipe}.yaml`)));
  const texts = Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, [value].flat().map(String)]));
  const settings = resolveSettings({ ...fitSettings, ...tableSettings }, { flags: texts, environment: {}, config });
  const request = fitRequestOf(settings);
  const table = await openEnrichedTable([paths].flat(), {
    ...tableOptionsOf(settings),
    only: tripColumnsRead(request),
  });
  const prepared = await prepareFit(table, request).finally(() => table.close());
  const { result, best } = await runFit(prepared, { threads, onProgress });
  return { ...result, best, prepared };
}

export const csvOf = (header, rows) => [header, ...rows.map((row) => row.join(','))].join('\n');
