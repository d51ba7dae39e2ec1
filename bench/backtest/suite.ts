import { rm } from 'node:fs/promises';
import { packageFile } from '../../schemas/package-file.ts';
import { type Measurement, measure, TRIPCAST } from '../harness/measured-process.ts';
import { inTurn, medianOf, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { cachePath, simulatedWorkload, type Workload, YEAR_TRIPS } from '../harness/workload.ts';
import { MODEL_PACKAGES, pythonWith } from '../peers/python-environment.ts';
import { firstTrips, vowpalWabbitText } from './peer-inputs.ts';
import { compared, type Run, runOurs, runRiver } from './runs.ts';

const RIVER_SHARE = 0.04;
const STARTS_PER_ROUND = 5;
/** Vowpal Wabbit's fastest rule: one number a weight. Its parser runs on a second thread. */
const VOWPAL_WABBIT_FLAGS = ['--quiet', '--sgd', '--loss_function', 'quantile', '--noconstant', '-l', '0.05'];

const runWabbit = (python: string, text: string): Promise<Measurement> =>
  measure([python, '-m', 'vowpalwabbit', '-d', text, ...VOWPAL_WABBIT_FLAGS]);

async function prepareAndRunWabbit(python: string, { count, trips, stations, routes }: Workload): Promise<Run> {
  const [script, text] = [packageFile('bench/backtest/prepare-for-wabbit.mjs'), cachePath('whole-job.vw')];
  const preparing = await measure([process.execPath, script, trips, stations, routes, text]);
  const learning = await runWabbit(python, text).finally(() => rm(text));
  return {
    trips: count,
    seconds: preparing.seconds + learning.seconds,
    peakMegabytes: Math.max(preparing.peakMegabytes, learning.peakMegabytes),
  };
}

/** River takes a part of the year, so its start-up is left out, while ours counts. */
async function* onlineModels(python: string, year: Workload, rounds: number): AsyncGenerator<Finding> {
  const part = await firstTrips(year, Math.round(RIVER_SHARE * year.count));
  const text = await vowpalWabbitText(year);
  const { ours, river, wabbit, wholeJob } = await inTurn(rounds, {
    ours: () => runOurs(year, year.trips, '--model', 'sgd'),
    async river(): Promise<Run> {
      const run = await runRiver(python, 'sgd', 'sgd', year.folder, part);
      return { ...run, seconds: run.loopSeconds };
    },
    wabbit: async (): Promise<Run> => ({ ...(await runWabbit(python, text)), trips: year.count }),
    wholeJob: () => prepareAndRunWabbit(python, year),
  });
  const work = '`backtest --model sgd`, whole process, from CSV';
  yield { work, beside: 'River, same crosses, delayed outcomes', target: '15× or more', ...compared(ours, river, 15) };
  yield { work, beside: 'DuckDB and then Vowpal Wabbit, from CSV', target: 'faster', ...compared(ours, wholeJob, 1) };
  const limit = { ...compared(ours, wabbit, 1), met: null };
  yield { work, beside: 'Vowpal Wabbit alone, on text prepared for it', target: 'none: it is the limit', ...limit };
}

async function startUp(rounds: number): Promise<Finding> {
  const sides = await inTurn(rounds * STARTS_PER_ROUND, {
    help: () => measure([...TRIPCAST, '--help']),
    node: () => measure([process.execPath, '-e', '']),
  });
  const [help, node] = [sides.help, sides.node].map((side: Measurement[]) => side.map(({ seconds }) => 1000 * seconds));
  const ratio = ratioOf(help, node);
  return {
    work: '`tripcast --help`',
    beside: 'a bare `node` start',
    result: `${spreadText(ratio)} its time`,
    target: 'at most 3×',
    met: ratio.median <= 3,
    detail: `${medianOf(help).toFixed(0)} ms against ${medianOf(node).toFixed(0)} ms`,
  };
}

export default async function* backtest({ rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const python = await pythonWith(MODEL_PACKAGES);
  const year = await simulatedWorkload(YEAR_TRIPS * scale);
  yield* onlineModels(python, year, rounds);
  yield await startUp(rounds);
}
