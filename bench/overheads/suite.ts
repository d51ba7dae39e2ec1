import { rm } from 'node:fs/promises';
import { figures, type Run, runOurs } from '../backtest/runs.ts';
import { inTurn, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { cachePath, simulatedWorkload } from '../harness/workload.ts';

const TRIPS = 2_000_000;

/** What the file of predictions and the trees add to the plainest backtest. It needs no peer. */
export default async function* overheads({ rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const city = await simulatedWorkload(TRIPS * scale);
  const path = cachePath('predictions.csv');
  const { plain, writing, blend } = await inTurn(rounds, {
    plain: () => runOurs(city, city.trips, '--model', 'sgd'),
    writing: () =>
      runOurs(city, city.trips, '--model', 'sgd', '--predictions', path).finally(() => rm(path, { force: true })),
    blend: () => runOurs(city, city.trips),
  });
  const secondsOf = (runs: readonly Run[]): number[] => runs.map(({ seconds }) => seconds);
  for (const { work, runs, most } of [
    { work: '`backtest --model sgd --predictions`', runs: writing, most: 1.5 },
    { work: '`backtest`, default model', runs: blend, most: 3.5 },
  ]) {
    const ratio = ratioOf(secondsOf(runs), secondsOf(plain));
    yield {
      work,
      beside: '`backtest --model sgd`',
      result: `${spreadText(ratio)} its time`,
      target: `at most ${most}×`,
      met: ratio.median <= most,
      detail: `${figures(runs)}; against ${figures(plain)}`,
    };
  }
}
