// Our side of bixi-recipe.ts: the steps of `tripcast fit`, timed apart. Usage: TRIPS STATIONS ROUTES CHECKED_STEPS
import { readConfigFile } from '../../cli/settings/config-file.ts';
import { fitRequestOf, fitSettings } from '../../cli/settings/fit.ts';
import { resolveSettings } from '../../cli/settings/resolve-settings.ts';
import { tableOptionsOf, tableSettings } from '../../cli/settings/table.ts';
import { tripColumnsRead } from '../../lib/batch/fitting/choose-columns.ts';
import { descend } from '../../lib/batch/fitting/linear/descent.ts';
import { prepareFit } from '../../lib/batch/fitting/prepare-fit.ts';
import { runFit } from '../../lib/batch/fitting/run-fit.ts';
import { openEnrichedTable } from '../../lib/batch/table/enriched-table.ts';
import { packageFile } from '../../schemas/package-file.ts';

const [trips, stations, routes, checkedSteps] = process.argv.slice(2);
const settings = resolveSettings(
  { ...fitSettings, ...tableSettings },
  {
    flags: { stations: [stations], routes: [routes], split: ['none'] },
    environment: {},
    config: await readConfigFile(packageFile('examples/bixi-regression.yaml')),
  },
);

const started = performance.now();
const request = fitRequestOf(settings);
const table = await openEnrichedTable([trips], { ...tableOptionsOf(settings), only: tripColumnsRead(request) });
const prepared = await prepareFit(table, request).finally(() => table.close());
const loaded = performance.now();
const { result } = await runFit(prepared, { threads: 0 });
const fitted = performance.now();

const sparkSchedule = { rate: 0.1, iterations: Number(checkedSteps), decays: true, tolerance: 0, rowShare: 1 };
console.log(
  JSON.stringify({
    rows: result.rows.train,
    readSeconds: (loaded - started) / 1000,
    descentSeconds: (fitted - loaded) / 1000,
    weights: descend(prepared.bench.train, sparkSchedule, prepared.bench.options).descent.weights,
  }),
);
