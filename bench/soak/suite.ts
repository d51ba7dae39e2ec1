// Memory over a long stream, and what the services cost when it ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { waitUntilProcessed } from '../../lib/stream/topics/lag.ts';
import { type BenchStack, onStack, whileRunning } from '../harness/bench-stack.ts';
import { usageOf } from '../harness/measured-process.ts';
import { medianOf } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, YEAR_TRIPS } from '../harness/workload.ts';

const LIMIT_MB = 400;
/** Flat: the last quarter's median is at most this many times the second quarter's. */
const FLAT = 1.1;
const IDLE_SECONDS = 20;

async function* soak(stack: BenchStack, { scale }: BenchOptions): AsyncGenerator<Finding> {
  const { count, input } = await simulatedWorkload(5 * YEAR_TRIPS * scale);
  const pipeline = await stack.newPipeline();
  const names = ['enrich', 'train', 'serve'];
  const services = names.map((name) => stack.tripcast(pipeline, name));
  const pids = [...services.map(({ child }) => child.pid), stack.redisPid];
  const replay = stack.tripcast(pipeline, 'replay', ...input, '--flush');
  const samples = pids.map((): number[] => []);
  const stream = async () => {
    const sampler = setInterval(
      () => pids.map((pid, i) => samples[i].push(usageOf(pid)?.megabytes ?? Number.NaN)),
      1000,
    );
    await replay.finished.then(() => waitUntilProcessed(pipeline)).finally(() => clearInterval(sampler));
    await sleep(IDLE_SECONDS * 1000);
    const before = pids.map(usageOf);
    await sleep(IDLE_SECONDS * 1000);
    return pids.map((pid, i) => ({ before: before[i], after: usageOf(pid) }));
  };
  const { result } = await whileRunning(services, stream());
  for (const [i, name] of [...names, 'Redis'].entries()) {
    const quarter = (n: number): number =>
      medianOf(samples[i].slice((n * samples[i].length) / 4, ((n + 1) * samples[i].length) / 4));
    const { before, after } = result[i];
    const peak = after?.peakMegabytes ?? Number.NaN;
    const idle = (100 * ((after?.cpuSeconds ?? Number.NaN) - (before?.cpuSeconds ?? Number.NaN))) / IDLE_SECONDS;
    yield {
      work: `${name} over ${count.toLocaleString('en')} trips, blend`,
      beside: '',
      result: `peak ${peak.toFixed(0)} MB; idle ${idle.toFixed(1)}% of a core`,
      target: `under ${LIMIT_MB} MB, flat; under 2%`,
      met: peak < LIMIT_MB && quarter(3) <= FLAT * quarter(1) && idle < 2,
      detail: `median MB by quarter: ${[0, 1, 2, 3].map((n) => quarter(n).toFixed(0)).join(', ')}; ${samples[i].length} s`,
    };
  }
  const { peakMegabytes, seconds } = await replay.finished;
  yield {
    work: `replay of ${count.toLocaleString('en')} trips`,
    beside: '',
    result: `peak ${peakMegabytes.toFixed(0)} MB`,
    target: '',
    met: null,
    detail: `it sorts the files, and ends; ${seconds.toFixed(0)} s`,
  };
}

export default onStack(soak);
