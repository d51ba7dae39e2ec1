import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { type BenchStack, onStack, untilTraining, whileRunning } from '../harness/bench-stack.ts';
import { type MeasuredProcess, measure } from '../harness/measured-process.ts';
import { LEAST_TRIPS, predictionRate } from '../harness/output-rate.ts';
import { inTurn, medianOf, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, type Workload, YEAR_TRIPS } from '../harness/workload.ts';
import { peerScript, pythonWith } from '../peers/python-environment.ts';
import { fastestSetUp, type RelaySetUp, relayCommand, setUpText, THROUGHPUT_SET_UPS } from '../peers/relay-set-ups.ts';

/** The slower sides take a part of the workload. Every side is timed from its first prediction. */
const RELAY_SHARE = 0.25;
const TRIAL_SHARE = 0.075;
const QUIX_SHARE = 0.05;

interface Drained {
  readonly rate: number;
  readonly megabytes: number;
}

async function replayed(stack: BenchStack, { input }: Workload): Promise<Pipeline> {
  const pipeline = await stack.newPipeline();
  await stack.tripcast(pipeline, 'replay', ...input, '--model', 'sgd').finished;
  return pipeline;
}

/** The trainer is up first, or the enricher would work ahead before the first prediction starts the clock. */
async function drainOurs(stack: BenchStack, workload: Workload): Promise<Drained> {
  const pipeline = await replayed(stack, workload);
  const trainer = stack.tripcast(pipeline, 'train');
  await untilTraining(trainer);
  return drain(pipeline, workload.count, [trainer, stack.tripcast(pipeline, 'enrich')]);
}

async function drainRelay(stack: BenchStack, source: Pipeline, setUp: RelaySetUp, trips: number): Promise<Drained> {
  const target = await stack.newPipeline();
  const topics = [source.topics.trips, target.topics.predictions, target.topics.outcomes];
  return drain(target, trips, [stack.process(relayCommand(setUp, stack.kafka, topics))]);
}

/** It commits by the clock, so its topic holds twice what is timed: it never sits idle before its last commit. */
async function drainQuix(stack: BenchStack, { folder, count }: Workload): Promise<Drained> {
  const script = [await pythonWith(['quixstreams', 'river']), peerScript('quix_river.py')];
  const pipeline = await stack.newPipeline();
  const trips = Math.round(Math.max(LEAST_TRIPS / 3, QUIX_SHARE * count));
  const args = [stack.kafka, pipeline.name, folder, `${2 * trips}`];
  await measure([...script, 'fill', ...args]);
  return drain(pipeline, trips, [stack.process([...script, 'run', ...args])]);
}

/** Each side drains a topic that is already full, so that no producer competes with it for the cores. */
async function* throughput(stack: BenchStack, { rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const workload = await simulatedWorkload(Math.max(LEAST_TRIPS, YEAR_TRIPS * scale));
  const source = await replayed(stack, workload);
  const trialTrips = Math.max(LEAST_TRIPS, TRIAL_SHARE * workload.count);
  const setUp = await fastestSetUp(
    THROUGHPUT_SET_UPS,
    async (tried) => (1000 * trialTrips) / (await drainRelay(stack, source, tried, trialTrips)).rate,
  );
  const { ours, relay, quix } = await inTurn(rounds, {
    ours: () => drainOurs(stack, workload),
    relay: () => drainRelay(stack, source, setUp, Math.max(LEAST_TRIPS, RELAY_SHARE * workload.count)),
    quix: () => drainQuix(stack, workload),
  });
  const rivals = [
    { beside: 'Quix Streams with River, exactly once', side: quix, least: 5, target: '5× or more' },
    {
      beside: `a bare kafkajs relay of the same records (${setUpText(setUp)})`,
      side: relay,
      least: 0.6,
      target: '0.6× or more',
    },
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
