import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../lib/base/random.ts';
import { packageFile } from '../../schemas/package-file.ts';
import type { DashboardState } from '../../services/server/dashboard/dashboard-state.ts';
import { type MeasuredProcess, startMeasured, TRIPCAST, usageOf } from '../harness/measured-process.ts';
import { inTurn, medianOf, ratioOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload } from '../harness/workload.ts';
import { load } from './load.ts';

const TRIPS = 200_000;
const SECONDS = 8;
const TARGET = 0.6;

interface Server {
  readonly process: MeasuredProcess;
  readonly url: URL;
}

/** `GET /predict` with the trained default model, over random pairs of stations, beside an empty route. */
export default async function* suite({ rounds, scale }: BenchOptions): AsyncIterable<Finding> {
  const { input } = await simulatedWorkload(TRIPS * scale);
  const seconds = Math.max(1, SECONDS * scale);
  const ours = await startServer([...TRIPCAST, 'run', ...input, '--speed', 'max', '--port', '0']);
  const empty = await startServer([process.execPath, packageFile('bench/http/empty-route.mjs')]);
  try {
    const paths = questions(await trained(ours));
    for (const { url } of [ours, empty]) await load(url, paths, seconds / 2);
    const runs = await inTurn(rounds, {
      tripcast: () => rates(ours, paths, seconds),
      'empty route': () => rates(empty, paths, seconds),
    });
    const sides = (rate: 'perSecond' | 'perCpuSecond') =>
      [runs.tripcast.map((run) => run[rate]), runs['empty route'].map((run) => run[rate])] as const;
    const ratio = ratioOf(...sides('perSecond'));
    const [ourRate, emptyRate] = sides('perSecond').map((values) => Math.round(medianOf(values)));
    yield {
      work: '`GET /predict` requests a second',
      beside: 'an empty fastify route',
      result: spreadText(ratio),
      target: `${TARGET}× or more`,
      met: ratio.median >= TARGET,
      detail: `${ourRate} against ${emptyRate}; by the servers' CPU time, ${spreadText(ratioOf(...sides('perCpuSecond')))}`,
    };
  } finally {
    for (const server of [ours, empty]) server.process.child.kill();
    await Promise.all([ours.process.finished, empty.process.finished]);
  }
}

function startServer(command: readonly string[]): Promise<Server> {
  const started = startMeasured(command);
  return new Promise((resolve, reject) => {
    const watch = (text: string): void => {
      const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(text) ?? [];
      if (url) resolve({ process: started, url: new URL(url) });
    };
    started.child.stdout?.on('data', watch);
    started.child.stderr?.on('data', watch);
    started.finished.catch(reject);
  });
}

async function trained({ url }: Server): Promise<DashboardState> {
  for (; ; await sleep(500)) {
    const state = (await (await fetch(new URL('dashboard.json', url))).json()) as DashboardState;
    if (state.progress === 1) return state;
  }
}

function questions({ places }: DashboardState): string[] {
  const random = new Random(1);
  const anywhere = (): string => places[random.below(places.length)].id;
  return Array.from({ length: 50_000 }, () => `/predict?from=${anywhere()}&to=${anywhere()}`);
}

async function rates(server: Server, paths: readonly string[], seconds: number) {
  const cpuSeconds = (): number => usageOf(server.process.child.pid)?.cpuSeconds ?? Number.NaN;
  const before = cpuSeconds();
  const answers = await load(server.url, paths, seconds);
  return { perSecond: answers / seconds, perCpuSecond: answers / (cpuSeconds() - before) };
}
