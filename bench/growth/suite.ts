// How a backtest's time and memory grow from one year of trips to ten.
import { type Measurement, measure, TRIPCAST } from '../harness/measured-process.ts';
import { medianOf } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, type Workload, YEAR_TRIPS } from '../harness/workload.ts';

const YEARS = 10;
const LIMIT_MB = 1000;
const GROWTHS = [
  { name: 'time', field: 'seconds', unit: 's', most: 11 },
  { name: 'CPU time', field: 'cpuSeconds', unit: 's', most: 11 },
  { name: 'peak memory', field: 'peakMegabytes', unit: 'MB', most: 1.3 },
] as const;

async function backtestOf({ count, input }: Workload): Promise<Measurement> {
  console.error(`  ${tripsText(count)}`);
  const used = await measure([...TRIPCAST, 'backtest', ...input, '--json']);
  const { predicted } = JSON.parse(used.stdout).rows;
  if (predicted !== count) throw new Error(`The backtest predicted ${predicted} of ${count} trips.`);
  return used;
}

const tripsText = (count: number): string => `${count.toLocaleString('en')} trips`;

/** The year runs once a round. The ten years run once, which is long enough to even out. */
export default async function* growth({ rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const year = await simulatedWorkload(YEAR_TRIPS * scale);
  const runs: Measurement[] = [];
  while (runs.length < rounds) runs.push(await backtestOf(year));
  const peak = Math.max(...runs.map(({ peakMegabytes }) => peakMegabytes));
  yield {
    work: `peak memory of \`backtest\` over ${tripsText(year.count)}, default model`,
    beside: '',
    result: `${peak.toFixed(0)} MB`,
    target: 'under 1 GB',
    met: peak < LIMIT_MB,
    detail: `the highest of ${rounds}; ${medianOf(runs.map(({ seconds }) => seconds)).toFixed(1)} s`,
  };
  const decade = await simulatedWorkload(YEARS * year.count);
  const long = await backtestOf(decade);
  for (const { name, field, unit, most } of GROWTHS) {
    const short = medianOf(runs.map((run) => run[field]));
    yield {
      work: `${name} of \`backtest\` over ${tripsText(decade.count)}`,
      beside: `the same over ${tripsText(year.count)}`,
      result: `${(long[field] / short).toFixed(2)}×`,
      target: `at most ${most}×`,
      met: long[field] / short <= most,
      detail: `${long[field].toFixed(1)} ${unit} against ${short.toFixed(1)} ${unit}`,
    };
  }
}
