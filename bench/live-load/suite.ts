// The peak of 100 M trips a day, live through Kafka and by the clock, and then a takeover with 3 M trips under way.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishEvents } from '../../lib/stream/topics/publish.ts';
import { publishTables } from '../../lib/stream/topics/reference-log.ts';
import type { PipelineEvent } from '../../schemas/events.ts';
import { type BenchStack, onStack, untilLogged, untilTraining, whileRunning } from '../harness/bench-stack.ts';
import { LiveTraffic } from '../harness/live-traffic.ts';
import { type MeasuredProcess, usageOf } from '../harness/measured-process.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { PredictionsSeen } from './predictions-seen.ts';

const STARTS_PER_SECOND = 3500;
const SECONDS = 20 * 60;
/** Comes before those, while the compilers warm up and a young model makes its frequent versions. */
const WARM_UP_SECONDS = 60;
const OPEN_AT_TAKEOVER = 3_000_000;
const SEND_EVERY_MS = 10;
const BACKLOG_BATCH = 10_000;
const MOST_P99_MS = 250;
/** Flat: the last quarter's median wait is at most this many times the first quarter's. */
const FLAT = 1.5;
const MOST_TAKEOVER_SECONDS = 15;

const percentile = (sorted: Float64Array, share: number): number => sorted[Math.floor(share * (sorted.length - 1))];

class Load {
  readonly seen: PredictionsSeen;
  readonly traffic: LiveTraffic;
  readonly #pipeline: Pipeline;
  starts = 0;

  constructor(pipeline: Pipeline, traffic: LiveTraffic) {
    this.#pipeline = pipeline;
    this.traffic = traffic;
    this.seen = new PredictionsSeen(pipeline);
  }

  send(events: readonly PipelineEvent[]): Promise<void> {
    this.starts += events.filter(({ type }) => type === 'TripStarted').length;
    return publishEvents(this.#pipeline, events);
  }

  /** As fast as they are predicted. */
  async sendAll(batches: Iterable<readonly PipelineEvent[]>): Promise<void> {
    for (const events of batches) {
      await this.send(events);
      await this.seen.reaches(this.starts - 5 * BACKLOG_BATCH);
    }
    await this.seen.reaches(this.starts);
  }

  /** By the clock, never waiting for an answer. Gives each start's wait from when it was due, after the warm-up. */
  async sendInTime(warmUpMs: number, ms: number): Promise<number[]> {
    const waits: number[] = [];
    const began = performance.now();
    this.seen.onEach = (id, at) => {
      const dueMs = this.traffic.startMsOf(id);
      if (dueMs >= warmUpMs) waits.push(at - began - dueMs);
    };
    const writes = new Set<Promise<void>>();
    for (let now = 0; now < warmUpMs + ms; now = performance.now() - began) {
      const write = this.send(this.traffic.until(now));
      writes.add(write);
      write.then(
        () => writes.delete(write),
        () => {},
      );
      await sleep(SEND_EVERY_MS);
    }
    await Promise.all(writes);
    await this.seen.reaches(this.starts);
    this.seen.onEach = () => {};
    return waits;
  }
}

async function holdLoad(load: Load, trainer: MeasuredProcess, scale: number): Promise<Finding> {
  await load.sendAll(load.traffic.backlog(BACKLOG_BATCH));
  const [warmUp, seconds] = [WARM_UP_SECONDS * Math.sqrt(scale), SECONDS * scale];
  const before = usageOf(trainer.child.pid);
  const waits = await load.sendInTime(1000 * warmUp, 1000 * seconds);
  const after = usageOf(trainer.child.pid);
  const sorted = (from: number, to: number): Float64Array =>
    Float64Array.from(waits.slice(from * waits.length, to * waits.length)).sort();
  const medians = [0, 1, 2, 3].map((quarter) => percentile(sorted(quarter / 4, (quarter + 1) / 4), 0.5));
  const [p99, longest] = [0.99, 1].map((share) => percentile(sorted(0, 1), share));
  const cores = ((after?.cpuSeconds ?? Number.NaN) - (before?.cpuSeconds ?? Number.NaN)) / (warmUp + seconds);
  return {
    work: `${Math.round(waits.length / seconds).toLocaleString('en')} starts a second for ${Number((seconds / 60).toFixed(1))} minutes, 13-minute trips, blend`,
    beside: '',
    result: `p99 ${p99.toFixed(0)} ms from a start to its committed prediction`,
    target: `under ${MOST_P99_MS} ms, flat`,
    met: p99 < MOST_P99_MS && medians[3] <= FLAT * medians[0],
    detail:
      `median ms by quarter: ${medians.map((ms) => ms.toFixed(0)).join(', ')}; longest ${longest.toFixed(0)} ms; ` +
      `${load.traffic.underWay.toLocaleString('en')} under way; the trainer used ${cores.toFixed(2)} cores and ${after?.peakMegabytes.toFixed(0)} MB`,
  };
}

async function timeTakeover(load: Load, active: MeasuredProcess, standby: MeasuredProcess): Promise<Finding> {
  const { traffic, seen } = load;
  const open = traffic.underWay;
  active.child.kill('SIGKILL');
  const began = performance.now();
  await load.send(traffic.rush(1));
  await seen.reaches(load.starts);
  const seconds = (performance.now() - began) / 1000;
  const logged = (field: string): number => Number(new RegExp(`${field}\\D+(\\d+)`).exec(standby.stderr())?.[1]);
  return {
    work: `from SIGKILL of the trainer to its standby's first prediction, with ${open.toLocaleString('en')} trips under way`,
    beside: '',
    result: `${seconds.toFixed(1)} s`,
    target: `${MOST_TAKEOVER_SECONDS} s`,
    met: seconds <= MOST_TAKEOVER_SECONDS && seen.count === load.starts,
    detail:
      `recovery took ${(logged('recoveryMs') / 1000).toFixed(1)} s, with ${logged('eventsRerun').toLocaleString('en')} events taken again; ` +
      `${seen.count.toLocaleString('en')} predictions for ${load.starts.toLocaleString('en')} starts; the standby has ${usageOf(standby.child.pid)?.peakMegabytes.toFixed(0)} MB`,
  };
}

function* rushTo(traffic: LiveTraffic, open: number): Generator<PipelineEvent[]> {
  while (traffic.underWay < open) yield traffic.rush(Math.min(BACKLOG_BATCH, open - traffic.underWay));
}

async function* liveLoad(stack: BenchStack, { scale }: BenchOptions): AsyncGenerator<Finding> {
  const traffic = await LiveTraffic.open(STARTS_PER_SECOND * scale);
  const pipeline = await stack.newPipeline();
  await publishTables(pipeline, traffic.reference);
  const [enricher, active] = [stack.tripcast(pipeline, 'enrich'), stack.tripcast(pipeline, 'train')];
  await untilTraining(active);
  const standby = stack.tripcast(pipeline, 'train');
  await untilLogged([standby], ([log]) => log.includes('Standing by'));
  const load = new Load(pipeline, traffic);
  const findings: Finding[] = [];
  const run = async (): Promise<void> => {
    findings.push(await holdLoad(load, active, scale));
    await load.sendAll(rushTo(traffic, OPEN_AT_TAKEOVER * scale));
    if (standby.stderr().includes('Training pipeline'))
      throw new Error(`The standby took over early:\n${active.stderr()}`);
    findings.push(await timeTakeover(load, active, standby));
  };
  try {
    await whileRunning([enricher, standby], run());
  } finally {
    load.seen.close();
    yield* findings;
  }
}

export default onStack(liveLoad);
