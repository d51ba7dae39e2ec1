// How a backtest's time and memory grow from one year of trips to ten.
import { type Measurement, measure, TRIPCAST } from '../harness/measured-process.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, type Workload, YEAR_TRIPS } from '../harness/workload.ts';

const YEARS = 10;
const LIMIT_MB = 1000;
const GROWTHS = [
  { name: 'time', field: 'seconds', unit: 's', most: 11 },
  { name: 'CPU time', field: 'cpuSeconds', unit: 's', most: 11 },
  { name: 'peak memory', field: 'peakMegabytes', unit: 'MB', most: 1.3 },
] as const;

async function backtestOf({ count, input }: Workload, model: string): Promise<Measurement> {
  console.error(`  ${tripsText(count)}, ${model}`);
  const used = await measure([...TRIPCAST, 'backtest', ...input, '--model', model, '--json']);
  const { predicted } = JSON.parse(used.stdout).rows;
  if (predicted !== count) throw new Error(`The backtest predicted ${predicted} of ${count} trips.`);
  return used;
}

const tripsText = (count: number): string => `${count.toLocaleString('en')} trips`;

/** Each runs once, which is long enough to even out. Ten years take `sgd`: the trees' window is full within one. */
export default async function* growth({ scale }: BenchOptions): AsyncGenerator<Finding> {
  const year = await simulatedWorkload(YEAR_TRIPS * scale);
  const { peakMegabytes, seconds } = await backtestOf(year, 'blend');
  yield {
    work: `peak memory of \`backtest\` over ${tripsText(year.count)}, default model`,
    beside: '',
    result: `${peakMegabytes.toFixed(0)} MB`,
    target: 'under 1 GB',
    met: peakMegabytes < LIMIT_MB,
    detail: `${seconds.toFixed(1)} s`,
  };
  const decade = await simulatedWorkload(YEARS * year.count);
  const [brief, long] = [await backtestOf(year, 'sgd'), await backtestOf(decade, 'sgd')];
  for (const { name, field, unit, most } of GROWTHS) {
    const short = brief[field];
    yield {
      work: `${name} of \`backtest --model sgd\` over ${tripsText(decade.count)}`,
      beside: `the same over ${tripsText(year.count)}`,
      result: `${(long[field] / short).toFixed(2)}×`,
      target: `at most ${most}×`,
      met: long[field] / short <= most,
      detail: `${long[field].toFixed(1)} ${unit} against ${short.toFixed(1)} ${unit}`,
    };
  }
}
