import { writeFile } from 'node:fs/promises';
import { openEnrichedTable } from '../../lib/batch/table/enriched-table.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { reported, secondsOf, usageText } from '../fitting/sides.ts';
import { inTurn, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { cachePath, simulatedWorkload } from '../harness/workload.ts';
import { MODEL_PACKAGES, pythonWith } from '../peers/python-environment.ts';

const TRIPS = 400_000;
const TRAINED_SHARE = 0.8;
const [TREES, LEAVES] = [100, 48];
/** The same accuracy: an error at most this much above LightGBM's. */
const ERROR_TOLERANCE = 1.005;

/** As SQL over the enriched table. The last is the target. */
const COLUMNS = [
  'geodesic_m',
  'route_m',
  'route_s',
  'origin_latitude',
  'origin_longitude',
  'destination_latitude',
  'destination_longitude',
  'atan2(destination_latitude - origin_latitude, destination_longitude - origin_longitude)',
  'hour',
  'dayofweek(start_time)',
  "rider = 'member'",
  'ln(duration / (geodesic_m + 300))',
];

const script = (name: string): string => packageFile(`bench/boosting/${name}`);

/** One thread each, on the same numbers in memory. Binning is timed; start-up and reading are not. */
export default async function* boosting({ rounds, scale }: BenchOptions): AsyncIterable<Finding> {
  const python = await pythonWith(MODEL_PACKAGES);
  const { path, rows } = await writeColumns(TRIPS * scale);
  const trained = Math.floor(rows * TRAINED_SHARE);
  for (const loss of ['absolute', 'squared']) {
    const job = [path, COLUMNS.length, trained, loss, TREES, LEAVES].map(String);
    const { tripcast, lightgbm } = await inTurn(rounds, {
      tripcast: () =>
        reported<{ mae: number }>([process.execPath, '--import', 'tsx', script('tripcast-boosting.ts'), ...job]),
      lightgbm: () => reported<{ mae: number }>([python, script('lightgbm_boosting.py'), ...job]),
    });
    const ratio = ratioOf(secondsOf(tripcast), secondsOf(lightgbm));
    yield {
      work: `${TREES} boosted trees of ${LEAVES} leaves, ${loss} loss, ${trained} trips`,
      beside: 'LightGBM, one thread each',
      result: `${spreadText(ratio)} its time`,
      target: 'within 1.2×, as accurate',
      met: ratio.median <= 1.2 && tripcast[0].mae <= ERROR_TOLERANCE * lightgbm[0].mae,
      detail: Object.entries({ tripcast, LightGBM: lightgbm })
        .map(([side, runs]) => `${side} ${usageText(runs)}, held-out MAE ${runs[0].mae.toFixed(4)}`)
        .join('; '),
    };
  }
}

/** Column after column of doubles. */
async function writeColumns(count: number): Promise<{ path: string; rows: number }> {
  const { trips, stations, routes } = await simulatedWorkload(count);
  const derived = COLUMNS.map((expression, index) => ({ name: `column_${index}`, expression }));
  const table = await openEnrichedTable([trips], {
    timezone: 'UTC',
    target: null,
    stations: [stations],
    routes: [routes],
    derived,
    filters: ['duration BETWEEN 60 AND 7200', 'geodesic_m IS NOT NULL'],
  });
  const columns = await table.columns(derived.map(({ name }) => name)).finally(() => table.close());
  const path = cachePath('boosting-columns.f64');
  await writeFile(
    path,
    columns.flatMap((column) => (column.kind === 'number' ? [new Uint8Array(column.values.buffer)] : [])),
  );
  return { path, rows: table.count };
}
