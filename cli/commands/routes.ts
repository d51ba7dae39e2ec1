import { resolve } from 'node:path';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { checkWritable } from '../../lib/base/files/check-writable.ts';
import { counted } from '../../lib/base/text/counted.ts';
import { amongRoutes, type MissingPair, missingPairs } from '../../lib/batch/routes/missing-pairs.ts';
import type { PipelineRoutes } from '../../lib/batch/routes/pipeline-routes.ts';
import { type AnsweredPair, RouteFile } from '../../lib/batch/routes/route-file.ts';
import { type FillTally, RouteFiller } from '../../lib/batch/routes/route-filler.ts';
import type { RouteProvider } from '../../lib/batch/routes/route-provider.ts';
import { PAIR_COLUMNS, tablePairs } from '../../lib/batch/routes/table-pairs.ts';
import { type Call, defineCommand } from '../command.ts';
import { jsonSetting, note, printResult, warn } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { planReport, type RoutePlan, routesReport } from '../reports/routes-report.ts';
import { providerOf, providerSettings } from '../settings/route-provider.ts';
import { text, toggle, withDefault } from '../settings/setting.ts';
import { pipelineOptionsOf, stackSettings } from '../settings/stack.ts';
import { tableSettings } from '../settings/table.ts';
import { filesOf, withTable } from '../table-of-call.ts';

const { target: _target, writeTable: _writeTable, ...tripSettings } = tableSettings;

const settings = {
  out: withDefault(text('FILE', 'the route table to add to; what it holds is not asked for again'), 'routes.csv'),
  dryRun: toggle('only count the missing pairs and billable elements'),
  ...providerSettings,
  fromPipeline: toggle("take the missing pairs from a running pipeline's predictions, not from files"),
  publish: toggle('publish the routes to the pipeline'),
  ...tripSettings,
  ...stackSettings,
  ...jsonSetting,
};
type RoutesCall = Call<typeof settings>;

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast routes trips.csv --stations stations.csv --dry-run',
    'tripcast routes trips.csv --stations stations.csv --osrm http://127.0.0.1:5000 --out routes.csv',
    'TRIPCAST_GOOGLE_KEY=… tripcast routes --from-pipeline --publish --max-elements 2000',
  ],
  settings,
  async run(call) {
    const { out, dryRun, fromPipeline, publish } = call.settings;
    if (fromPipeline === filesOf(call).length > 0) {
      throw new TripcastError('usage', 'Give either files of trips or --from-pipeline, as the source of the pairs.');
    }
    const provider = dryRun ? null : providerOf(call.settings);
    if (!dryRun) checkWritable(out, [...filesOf(call), ...call.settings.stations]);
    const file = await RouteFile.open(out);
    if (file.cutOff) warn(`The last line of ${out} is cut off, so its pair counts as missing.`);
    const pipeline = fromPipeline || publish ? await connect(call) : null;
    await fillTable(call, provider, file, pipeline).finally(() => pipeline?.close());
  },
});

async function connect({ settings, signal }: RoutesCall): Promise<PipelineRoutes> {
  const { PipelineRoutes } = await import('../../lib/batch/routes/pipeline-routes.ts');
  return PipelineRoutes.open(pipelineOptionsOf(settings), signal);
}

async function fillTable(
  call: RoutesCall,
  provider: RouteProvider | null,
  file: RouteFile,
  pipeline: PipelineRoutes | null,
): Promise<void> {
  const { maxElements, osrm, publish, json } = call.settings;
  const { pairs, unlocated } = await findMissing(call, file, pipeline);
  const plan = planOf(pairs, unlocated, maxElements);
  const planText = planReport(plan, osrm === undefined);
  if (provider === null) return printResult(json, { plan }, () => planText);
  note(planText);
  if (provider.billed && maxElements === undefined && pairs.length > 0) {
    throw new TripcastError(
      'usage',
      `Google bills each element, so nothing was asked. Set a cap: --max-elements ${pairs.length} allows them all.`,
    );
  }
  const tally = await ask(call, provider, file, pairs, plan);
  const published = publish && pipeline ? await pipeline.publish(file.routes) : null;
  const result = { ...tally, stillMissing: pairs.length - tally.found - tally.noRoute, published, file: file.path };
  printResult(json, { plan, ...result }, () => routesReport(result));
  if (tally.failed > 0) {
    throw new TripcastError(
      'provider',
      `${provider.name} failed on ${counted(tally.failed, 'pair')}, first on ${tally.firstFailure}. Check those places, and run the command again.`,
    );
  }
}

async function findMissing(
  call: RoutesCall,
  file: RouteFile,
  pipeline: PipelineRoutes | null,
): Promise<ReturnType<typeof missingPairs>> {
  const { settings, signal } = call;
  // The table being filled may be named in a shared config file before it exists.
  const routes = settings.routes.filter((path) => resolve(path) !== resolve(file.path));
  const { ridden, listed } =
    pipeline && settings.fromPipeline
      ? { ridden: await pipeline.pairs(signal), listed: [] }
      : await withTable({ ...call, only: PAIR_COLUMNS, settings: { ...settings, routes } }, async (table) => ({
          ridden: await tablePairs(table),
          listed: table.reference.routes,
        }));
  const isListed = amongRoutes([...listed, ...(pipeline?.routes ?? [])]);
  return missingPairs(ridden, (pair) => file.has(pair) || isListed(pair));
}

function planOf(pairs: readonly MissingPair[], unlocated: number, maxElements = Infinity): RoutePlan {
  const trips = (some: readonly MissingPair[]): number => some.reduce((sum, pair) => sum + pair.trips, 0);
  const asked = pairs.slice(0, maxElements);
  return {
    missing: pairs.length,
    unlocated,
    elements: asked.length,
    tripShare: pairs.length === 0 ? 1 : trips(asked) / trips(pairs),
  };
}

async function ask(
  { settings, signal }: RoutesCall,
  provider: RouteProvider,
  file: RouteFile,
  pairs: readonly MissingPair[],
  plan: RoutePlan,
): Promise<FillTally> {
  const progress = new ProgressBar('elements');
  const save = async (answers: readonly AnsweredPair[]): Promise<void> => {
    await file.append(answers);
    progress.update(filler.tally.elements, plan.elements);
  };
  const onRetry = (problem: string, seconds: number): void => {
    progress.clear();
    note(`${provider.name}: ${problem}. Trying again in ${Math.ceil(seconds)} s.`);
  };
  const { maxElements = Infinity, rate: elementsPerMinute, retries } = settings;
  const filler = new RouteFiller(provider, { maxElements, elementsPerMinute, retries, save, onRetry, signal });
  await filler.fill(pairs).finally(() => progress.clear());
  return filler.tally;
}
