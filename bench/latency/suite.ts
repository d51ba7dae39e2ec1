import { setTimeout as sleep } from 'node:timers/promises';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { createTopics } from '../../lib/stream/kafka/create-topics.ts';
import { followTopic } from '../../lib/stream/kafka/follow-topic.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishEvents } from '../../lib/stream/topics/publish.ts';
import { publishTables } from '../../lib/stream/topics/reference-log.ts';
import type { PipelineEvent } from '../../schemas/events.ts';
import { paced } from '../../services/replay/pace.ts';
import { type BenchStack, onStack, whileRunning } from '../harness/bench-stack.ts';
import { inTurn, medianOf, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { STATIONS } from '../harness/workload.ts';
import { fastestSetUp, LATENCY_SET_UPS, type RelaySetUp, relayCommand, setUpText } from '../peers/relay-set-ups.ts';

const TRIPS_PER_SECOND = 1000;
const SEND_EVERY_MS = 10;
const TRIPS = 60_000;
const TRIAL_SHARE = 0.1;
/** Left out on both sides, while the compilers warm up. */
const WARM_UP_SHARE = 0.2;

interface Percentiles {
  readonly p50: number;
  readonly p99: number;
}

async function* latency(stack: BenchStack, { rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const city = new SimulatedCity({ seed: 1, trips: Math.max(2000, Math.round(TRIPS * scale)), stations: STATIONS });
  const events: PipelineEvent[] = [];
  for await (const chunk of paced(city.history(), { firstSequence: 0, ids: true, speed: Infinity })) {
    for (const event of chunk.events) events.push({ ...event, sequence: null });
  }
  const trial = events.slice(0, Math.round(TRIAL_SHARE * events.length));
  const setUp = await fastestSetUp(LATENCY_SET_UPS, async (tried) => (await timeRelay(stack, tried, trial)).p50);
  const { ours, relay } = await inTurn(rounds, {
    async ours() {
      const pipeline = await stack.newPipeline();
      await publishTables(pipeline, city.reference);
      const services = [stack.tripcast(pipeline, 'enrich'), stack.tripcast(pipeline, 'train')];
      return (await whileRunning(services, timeTrips(pipeline, events))).result;
    },
    relay: () => timeRelay(stack, setUp, events),
  });
  for (const percentile of ['p50', 'p99'] as const) {
    const [mine, theirs] = [ours, relay].map((side) => side.map((result) => result[percentile]));
    const ratio = ratioOf(mine, theirs);
    yield {
      work: `${percentile} from a start to its committed prediction, 1,000 trips/s, blend`,
      beside: `a bare kafkajs relay of two transactional hops (${setUpText(setUp)})`,
      result: `${spreadText(ratio)} its time`,
      target: 'within 1.5×',
      met: ratio.median <= 1.5,
      detail: `${medianOf(mine).toFixed(0)} ms against ${medianOf(theirs).toFixed(0)} ms`,
    };
  }
}

async function timeRelay(stack: BenchStack, setUp: RelaySetUp, events: readonly PipelineEvent[]): Promise<Percentiles> {
  const pipeline = await stack.newPipeline();
  const { trips, predictions, outcomes } = pipeline.topics;
  const middle = `${pipeline.name}.middle`;
  await createTopics(pipeline.cluster, [{ topic: middle, partitions: 1, config: {} }]);
  const hops = [
    stack.process(relayCommand(setUp, stack.kafka, [trips, middle])),
    stack.process(relayCommand({ ...setUp, writers: 1 }, stack.kafka, [middle, predictions, outcomes])),
  ];
  return (await whileRunning(hops, timeTrips(pipeline, events))).result;
}

/** From just before a start is sent until a read-committed consumer has the record with its key. */
async function timeTrips(pipeline: Pipeline, events: readonly PipelineEvent[]): Promise<Percentiles> {
  const trips = events.filter(({ type }) => type === 'TripStarted').length;
  const sentAt = new Map<string, number>();
  const waits: number[] = [];
  // The first trip goes alone: its answer shows that the processes are up.
  sentAt.set(events[0].id, performance.now());
  await publishEvents(pipeline, events.slice(0, 1));
  let sending: Promise<void> | null = null;
  for await (const { records } of followTopic(pipeline.cluster, pipeline.topics.predictions, { from: 'beginning' })) {
    const now = performance.now();
    for (const { key } of records) {
      const sent = sentAt.get(String(key));
      if (sent === undefined) throw new Error(`Trip ${key} was answered twice, or never sent.`);
      sentAt.delete(String(key));
      waits.push(now - sent);
    }
    if (waits.length > 0) sending ??= send(pipeline, events.slice(1), sentAt);
    if (waits.length >= trips) break;
  }
  await sending;
  const sorted = Float64Array.from(waits.slice(WARM_UP_SHARE * trips)).sort();
  return { p50: sorted[Math.floor(0.5 * sorted.length)], p99: sorted[Math.floor(0.99 * sorted.length)] };
}

/** By the clock, never waiting for an answer, so that a stall shows in every trip that meets it. */
async function send(pipeline: Pipeline, events: readonly PipelineEvent[], sentAt: Map<string, number>): Promise<void> {
  const began = performance.now();
  const writes: Promise<void>[] = [];
  for (let next = 0, starts = 0; next < events.length; await sleep(SEND_EVERY_MS)) {
    const [from, now] = [next, performance.now()];
    for (; next < events.length && starts <= ((now - began) / 1000) * TRIPS_PER_SECOND; next++) {
      if (events[next].type !== 'TripStarted') continue;
      sentAt.set(events[next].id, now);
      starts++;
    }
    writes.push(publishEvents(pipeline, events.slice(from, next)));
  }
  await Promise.all(writes);
}

export default onStack(latency);
