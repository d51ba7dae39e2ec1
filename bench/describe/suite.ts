import { type Measurement, measure, TRIPCAST } from '../harness/measured-process.ts';
import { medianOf, spreadOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { cachePath, simulatedWorkload } from '../harness/workload.ts';
import { taxiWorkload } from './taxi-workload.ts';

const ROWS = 20_000_000;
/** A run takes minutes, so it is repeated only for a quick look at a smaller scale. */
const roundsOf = ({ rounds, scale }: BenchOptions): number => (scale < 1 ? rounds : 1);

/** `describe --html` on 20 M rows, and on a fifth as many to show what memory does as the input grows. */
export default async function* suite(options: BenchOptions): AsyncGenerator<Finding> {
  const [small, large] = [
    await simulatedWorkload((ROWS / 5) * options.scale),
    await simulatedWorkload(ROWS * options.scale),
  ];
  const rounds = roundsOf(options);
  yield await finding('trips between stations, from CSV', small.count, small.input, rounds);
  yield await finding('trips between stations, from CSV', large.count, large.input, rounds);
  yield await finding(
    'taxi rides with coordinates and 256 zones, from Parquet',
    large.count,
    await taxiWorkload(large),
    rounds,
  );
}

async function finding(what: string, rows: number, input: readonly string[], rounds: number): Promise<Finding> {
  const runs: Measurement[] = [];
  for (let round = 0; round < rounds; round++) {
    const run = await measure([...TRIPCAST, 'describe', ...input, '--html', cachePath('describe.html'), '--json']);
    const { described } = JSON.parse(run.stdout).rows;
    if (described !== rows) throw new Error(`describe counted ${described} of ${rows} rows.`);
    runs.push(run);
  }
  const seconds = spreadOf(runs.map((run) => run.seconds));
  const [cpuSeconds, megabytes] = [
    medianOf(runs.map((run) => run.cpuSeconds)),
    Math.max(...runs.map((run) => run.peakMegabytes)),
  ];
  return {
    work: `describe --html, ${rows / 1e6} M ${what}`,
    beside: '',
    result: spreadText(seconds, ' s'),
    target: '',
    met: null,
    detail: `${Math.round(rows / seconds.median / 1000)} k rows/s, ${cpuSeconds.toFixed(0)} s of CPU, ${megabytes.toFixed(0)} MB at peak`,
  };
}
