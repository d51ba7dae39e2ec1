// What a trip costs in each stage, and how the work divides among enrichers.
import {
  type BenchStack,
  onStack,
  PARTITIONS,
  untilLogged,
  untilTraining,
  whileRunning,
} from '../harness/bench-stack.ts';
import { type MeasuredProcess, usageOf } from '../harness/measured-process.ts';
import { LEAST_TRIPS, predictionRate } from '../harness/output-rate.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, type Workload, YEAR_TRIPS } from '../harness/workload.ts';

const cpuOf = (pid: number | undefined): number => usageOf(pid)?.cpuSeconds ?? Number.NaN;

/** By each enricher's latest word, so that no rebalance falls into the measurement. */
function shareEvenly(logs: readonly string[]): boolean {
  const latest = (log: string): string => [...log.matchAll(/Enriching partitions ([\d, ]+) of/g)].at(-1)?.[1] ?? '';
  return logs.every((log) => latest(log).match(/\d+/g)?.length === PARTITIONS / logs.length);
}

async function* stages(stack: BenchStack, { scale }: BenchOptions): AsyncGenerator<Finding> {
  const workload = await simulatedWorkload(Math.max(LEAST_TRIPS, (YEAR_TRIPS / 4) * scale));
  for (const [enrichers, model] of [
    [1, 'sgd'],
    [2, 'sgd'],
    [4, 'sgd'],
    [1, 'blend'],
  ] as const) {
    yield await measureStages(stack, workload, enrichers, model);
  }
}

async function measureStages(
  stack: BenchStack,
  { count, input }: Workload,
  enrichers: number,
  model: string,
): Promise<Finding> {
  const pipeline = await stack.newPipeline();
  const trainer = stack.tripcast(pipeline, 'train', '--model', model);
  const group = Array.from({ length: enrichers }, () => stack.tripcast(pipeline, 'enrich'));
  await Promise.all([untilTraining(trainer), untilLogged(group, shareEvenly)]);
  const pids = [stack.brokerPid, ...[trainer, ...group].map(({ child }: MeasuredProcess) => child.pid)];
  const [before, bytesBefore] = [pids.map(cpuOf), stack.logBytes()];
  const replay = stack.tripcast(pipeline, 'replay', ...input);
  const work = Promise.all([predictionRate(pipeline, count), replay.finished]).then(([rate, replayed]) => {
    const seconds = [replayed.cpuSeconds, ...pids.map((pid, i) => cpuOf(pid) - before[i])];
    return { rate, micros: seconds.map((spent) => ((1e6 * spent) / count).toFixed(1)) };
  });
  const { rate, micros } = (await whileRunning([trainer, ...group], work)).result;
  const [replaying, broker, training, ...enriching] = micros;
  const bytes = Math.round((stack.logBytes() - bytesBefore) / count);
  return {
    work: `replay, ${enrichers} enricher${enrichers > 1 ? 's' : ''}, ${model} and the broker at once`,
    beside: '',
    result: `${Math.round(rate).toLocaleString('en')} trips/s`,
    target: '',
    met: null,
    detail: `µs of CPU a trip: replay ${replaying}, enrichers ${enriching.join(' + ')}, trainer ${training}, broker ${broker}; ${bytes} bytes a trip on disk`,
  };
}

export default onStack(stages);
