import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../lib/base/random.ts';
import type { FitResult } from '../../lib/batch/fitting/results.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { TRIPCAST } from '../harness/measured-process.ts';
import { inTurn, spreadOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { cachePath } from '../harness/workload.ts';
import { reported, script, secondsOf, usageText } from './sides.ts';

const [READINGS, TRAINED] = [9568, 7654];
const TREES = 120;

/** Our whole process against Spark once it is up and warm. Spark is slow enough to run only once. */
export async function plantGrid(python: string, { rounds, scale }: BenchOptions): Promise<Finding> {
  const real = join(process.env.TEST_DATA_DIR ?? '', 'plant/Folds5x2_pp.csv');
  const path = existsSync(real) ? real : writeSimulatedPlant();
  const trees = `${Math.ceil(TREES * scale)}`;
  const grid = `--split last --algorithm boosted --trees ${trees} --depth 2,3 --bins 100 --min-leaf-rows 1`.split(' ');
  // Spark's gradient of the squared loss is twice ours, so its step of 0.1 is our 0.2.
  grid.push('--rate', '0.2');
  const command = [...TRIPCAST, 'fit', path, '--config', packageFile('examples/power-plant.yaml'), ...grid, '--json'];
  const { tripcast } = await inTurn(rounds, { tripcast: () => reported<FitResult>(command) });
  const spark = await reported<{ rmse: number }>([
    python,
    script('spark_recipes.py'),
    'plant',
    path,
    `${TRAINED}`,
    trees,
  ]);
  const ratio = spreadOf(secondsOf(tripcast).map((seconds) => spark.seconds / seconds));
  return {
    work: `the plant's boosted grid, ${trees} trees, ${path === real ? 'real' : 'simulated'} readings`,
    beside: 'Spark MLlib, local',
    result: spreadText(ratio),
    target: '20× or more',
    met: ratio.median >= 20,
    detail: `tripcast ${usageText(tripcast)}, start-up included, test RMSE ${tripcast[0].test?.rmse.toFixed(3)}; Spark ${spark.seconds.toFixed(1)} s, test RMSE ${spark.rmse.toFixed(3)}`,
  };
}

function writeSimulatedPlant(): string {
  const random = new Random(1);
  const lines = Array.from({ length: READINGS }, () => {
    const heat = 20 + 7 * random.normal();
    const [vacuum, pressure, humidity] = [25 + 1.4 * heat, 1020 - 0.4 * heat, 95 - heat].map(
      (mean) => mean + 6 * random.normal(),
    );
    const power = 520 - 3 * heat + 0.03 * heat ** 2 - 0.25 * vacuum - 0.1 * humidity + 3 * random.normal();
    return [heat, vacuum, pressure, humidity, power].map((value) => value.toFixed(2)).join(',');
  });
  const path = cachePath('simulated-plant.csv');
  writeFileSync(path, `AT,V,AP,RH,PE\n${lines.join('\n')}\n`);
  return path;
}
