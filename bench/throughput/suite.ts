import type { Pipeline } from '../../lib/pipeline-log/pipeline.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { type BenchStack, onStack, RELAY, whileRunning } from '../harness/bench-stack.ts';
import { type MeasuredProcess, measure } from '../harness/measured-process.ts';
import { predictionRate } from '../harness/output-rate.ts';
import { inTurn, medianOf, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, YEAR_TRIPS } from '../harness/workload.ts';
import { pythonWith } from '../peers/python-environment.ts';

const QUIX = packageFile('bench/peers/quix_river.py');

interface Drained {
  readonly rate: number;
  readonly megabytes: number;
}

/** Each side drains a topic that is already full, so that no producer competes with it for the cores. */
async function* throughput(stack: BenchStack, { rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const python = await pythonWith(['river', 'quixstreams']);
  const workload = await simulatedWorkload((YEAR_TRIPS / 4) * scale);
  const share = (part: number): number => Math.round(workload.count * part);
  const replayed = async (): Promise<Pipeline> => {
    const pipeline = await stack.newPipeline();
    await stack.tripcast(pipeline, 'replay', ...workload.input, '--model', 'sgd').finished;
    return pipeline;
  };
  const { ours, relay, quix } = await inTurn(rounds, {
    async ours() {
      const pipeline = await replayed();
      return drain(pipeline, share(1), [stack.tripcast(pipeline, 'enrich'), stack.tripcast(pipeline, 'train')]);
    },
    async relay() {
      const pipeline = await replayed();
      const { trips, predictions, outcomes } = pipeline.topics;
      return drain(pipeline, share(0.4), [stack.process([...RELAY, stack.kafka, trips, predictions, outcomes])]);
    },
    async quix() {
      const pipeline = await stack.newPipeline();
      const args = [stack.kafka, pipeline.name, workload.folder];
      await measure([python, QUIX, 'fill', ...args, `${share(0.12)}`]);
      return drain(pipeline, share(0.1), [stack.process([python, QUIX, 'run', ...args])]);
    },
  });
  const rivals = [
    { beside: 'Quix Streams with River, exactly once', side: quix, least: 5, target: '5× or more' },
    { beside: 'a bare kafkajs relay of the same records', side: relay, least: 0.6, target: '0.6× or more' },
  ];
  for (const { beside, side, least, target } of rivals) {
    const ratio = ratioOf(
      ours.map(({ rate }) => rate),
      side.map(({ rate }) => rate),
    );
    const work = 'trips a second through Kafka, exactly once, sgd';
    yield {
      work,
      beside,
      result: spreadText(ratio),
      target,
      met: ratio.median >= least,
      detail: `${figures(ours)}; against ${figures(side)}`,
    };
  }
}

async function drain(pipeline: Pipeline, trips: number, processes: readonly MeasuredProcess[]): Promise<Drained> {
  const { result: rate, used } = await whileRunning(processes, predictionRate(pipeline, trips));
  return { rate, megabytes: used.reduce((sum, { peakMegabytes }) => sum + peakMegabytes, 0) };
}

function figures(side: readonly Drained[]): string {
  const rate = Math.round(medianOf(side.map((run) => run.rate))).toLocaleString('en');
  return `${rate} trips/s in ${medianOf(side.map(({ megabytes }) => megabytes)).toFixed(0)} MB`;
}

export default onStack(throughput);
