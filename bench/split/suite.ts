// What ingest costs, and what two pipelines cost that split one feed between them.
import { offsetsOf, partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import { readRange } from '../../lib/stream/kafka/read-log.ts';
import { untilCaughtUp } from '../../lib/stream/topics/catch-up.ts';
import { waitUntilProcessed } from '../../lib/stream/topics/lag.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishTables, type Tables } from '../../lib/stream/topics/reference-log.ts';
import { type BenchStack, onStack, untilLogged, whileRunning } from '../harness/bench-stack.ts';
import { type MeasuredProcess, usageOf } from '../harness/measured-process.ts';
import { inTurn, medianOf, spreadOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { FEED, fillFeed } from './feed.ts';

const TRIPS = 400_000;
const PAUSES = { firstMs: 100, longestMs: 100 };

interface SetUp {
  /** Ingest's flags, for each pipeline. */
  readonly parts: readonly (readonly string[])[];
  /** Whether each pipeline also has an enricher and a trainer. */
  readonly trains: boolean;
}

const SET_UPS: Readonly<Record<string, SetUp>> = {
  'ingest alone, taking every trip': { parts: [[]], trains: false },
  'ingest alone, with a --where that takes none': { parts: [['--where', 'city=Lima']], trains: false },
  'ingest alone, with a --share that takes a thousandth': { parts: [['--share', '1/1000']], trains: false },
  'one pipeline: ingest, an enricher and blend': { parts: [[]], trains: true },
  'two such pipelines, split by --where': {
    parts: [
      ['--where', 'city=Oslo'],
      ['--where', 'city!=Oslo'],
    ],
    trains: true,
  },
};

interface Run {
  readonly rate: number;
  /** Of CPU for each trip of the feed, by kind of process, over all pipelines. */
  readonly micros: Readonly<Record<string, number>>;
  readonly bytes: number;
  /** The ids of each pipeline's predictions. */
  readonly predicted: readonly string[][];
}

const cpuOf = (pids: readonly (number | undefined)[]): number =>
  pids.reduce<number>((sum, pid) => sum + (usageOf(pid)?.cpuSeconds ?? Number.NaN), 0);

/** The clock and the counts of CPU start once every process is at work, so that no start-up counts. */
async function drain(stack: BenchStack, { parts, trains }: SetUp, tables: Tables, trips: number): Promise<Run> {
  const pipelines: Pipeline[] = [];
  for (const _ of parts) pipelines.push(await stack.newPipeline());
  for (const pipeline of pipelines) await publishTables(pipeline, tables);
  const start = async (ready: string, argsOf: (i: number) => string[]): Promise<MeasuredProcess[]> => {
    const started = pipelines.map((pipeline, i) => stack.tripcast(pipeline, ...argsOf(i)));
    await untilLogged(started, (logs) => logs.every((log) => log.includes(ready)));
    return started;
  };
  const trainer = trains ? await start('Training pipeline', () => ['train']) : [];
  const enricher = trains ? await start('Enriching', () => ['enrich']) : [];
  const bytesBefore = stack.logBytes();
  const ingest = await start('Ingesting', (i) => ['ingest', '--topic', FEED, '--from-beginning', ...parts[i]]);
  const kinds = Object.entries({ ingest, enricher, trainer }).filter(([, processes]) => processes.length > 0);
  const pids = kinds.map(([kind, processes]) => [kind, processes.map(({ child }) => child.pid)] as const);
  const meters = [...pids, ['broker', [stack.brokerPid]] as const].map(([kind, own]) => ({
    kind,
    own,
    at: cpuOf(own),
  }));
  const began = performance.now();
  const work = Promise.all(
    pipelines.map(async (pipeline) => {
      await untilCaughtUp(pipeline, 'ingest', PAUSES);
      if (trains) await waitUntilProcessed(pipeline);
    }),
  ).then(() => ({
    rate: (1000 * trips) / (performance.now() - began),
    micros: Object.fromEntries(meters.map(({ kind, own, at }) => [kind, (1e6 * (cpuOf(own) - at)) / trips])),
    bytes: (stack.logBytes() - bytesBefore) / trips,
  }));
  const { result } = await whileRunning([...ingest, ...enricher, ...trainer], work);
  return { ...result, predicted: await Promise.all(pipelines.map(predictedIds)) };
}

async function predictedIds({ cluster, topics }: Pipeline): Promise<string[]> {
  const ids: string[] = [];
  for (const end of await offsetsOf(cluster, await partitionsOf(cluster, topics.predictions), 'end')) {
    for await (const records of readRange(cluster, { ...end, offset: 0 }, end.offset)) {
      for (const { key } of records) ids.push(String(key));
    }
  }
  return ids;
}

function findingOf(work: string, runs: readonly Run[], trips: number): Finding {
  const { trains } = SET_UPS[work];
  const median = (of: (run: Run) => number): number => medianOf(runs.map(of));
  const micros = Object.keys(runs[0].micros).map((kind) => `${kind} ${median((run) => run.micros[kind]).toFixed(1)}`);
  const isOnce = (ids: string[]): boolean => ids.length === trips && new Set(ids).size === trips;
  const predicted = trains ? `; ${runs[0].predicted.map(({ length }) => length).join(' + ')} predicted` : '';
  return {
    work,
    beside: '',
    result: spreadText(spreadOf(runs.map(({ rate }) => rate)), ' trips/s'),
    target: trains ? 'each trip predicted once' : '',
    met: trains ? runs.every((run) => isOnce(run.predicted.flat())) : null,
    detail: `µs of CPU a trip of the feed: ${micros.join(', ')}; ${Math.round(median(({ bytes }) => bytes))} bytes a trip on disk${predicted}`,
  };
}

async function* split(stack: BenchStack, { rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const trips = Math.round(TRIPS * scale);
  const { reference } = await fillFeed(await stack.newPipeline(), trips);
  const sides = Object.entries(SET_UPS).map(([work, setUp]) => [work, () => drain(stack, setUp, reference, trips)]);
  const results = await inTurn<string, Run>(rounds, Object.fromEntries(sides));
  for (const [work, runs] of Object.entries(results)) yield findingOf(work, runs, trips);
}

export default onStack(split);
