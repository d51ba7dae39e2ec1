import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type DaemonPlan, startDaemon, stopDaemon, untilReady } from '../../infra/launcher/daemon.ts';
import { prepareBroker } from '../../infra/launcher/kafka-broker.ts';
import { obtainKafka } from '../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { obtainRedis } from '../../infra/launcher/redis-program.ts';
import { prepareRedis } from '../../infra/launcher/redis-server.ts';
import { openPipeline, type Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { type MeasuredProcess, type Measurement, startMeasured, TRIPCAST } from './measured-process.ts';
import type { BenchOptions, Finding, Suite } from './suite.ts';

export const PARTITIONS = 4;
const POLL_MS = 50;

/** A broker and a Redis of the benchmark's own, and the processes started against them. */
export class BenchStack {
  kafka = '';
  redis = '';
  brokerPid = 0;
  redisPid = 0;
  readonly #folder = mkdtempSync(join(tmpdir(), 'tripcast-bench-'));
  readonly #closers: (() => unknown)[] = [];
  #pipelines = 0;
  #closed: Promise<void> | null = null;

  async start(): Promise<void> {
    const [port, controllerPort, redisPort] = [await freePort(), await freePort(), await freePort()];
    const broker = { folder: join(this.#folder, 'kafka'), port, controllerPort };
    const redis = { folder: join(this.#folder, 'redis'), port: redisPort, args: ['--save', ''] };
    this.brokerPid = await this.#launch(await prepareBroker(await obtainKafka(), broker));
    this.redisPid = await this.#launch(await prepareRedis(await obtainRedis(), redis));
    this.kafka = `127.0.0.1:${port}`;
    this.redis = `redis://127.0.0.1:${redisPort}`;
  }

  async newPipeline(): Promise<Pipeline> {
    const options = { kafka: { brokers: [this.kafka] }, name: `bench${++this.#pipelines}`, partitions: PARTITIONS };
    const pipeline = await openPipeline(options, { create: true });
    this.#closers.push(() => pipeline.close());
    return pipeline;
  }

  tripcast({ name }: Pipeline, ...args: readonly string[]): MeasuredProcess {
    const stack = ['--kafka', this.kafka, '--redis', this.redis, '--name', name];
    return this.process([...TRIPCAST, ...args, ...stack, '--port', '0']);
  }

  process(command: readonly string[]): MeasuredProcess {
    const started = startMeasured(command);
    started.finished.catch(() => {});
    this.#closers.push(() => started.child.kill('SIGKILL'));
    return started;
  }

  /** Of the records that the broker holds. */
  logBytes(): number {
    const files = readdirSync(join(this.#folder, 'kafka', 'data'), { recursive: true, withFileTypes: true });
    const segments = files.filter(({ name }) => name.endsWith('.log'));
    const sizes = segments.map(({ parentPath, name }) => statSync(join(parentPath, name), { throwIfNoEntry: false }));
    return sizes.reduce((sum, stats) => sum + (stats?.size ?? 0), 0);
  }

  close(): Promise<void> {
    this.#closed ??= this.#closeInReverse();
    return this.#closed;
  }

  async #closeInReverse(): Promise<void> {
    for (const close of this.#closers.toReversed()) await close();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #launch(plan: DaemonPlan): Promise<number> {
    const mark = await startDaemon(plan, { detached: false });
    this.#closers.push(() => stopDaemon(mark, 'SIGKILL'));
    await untilReady(plan, mark);
    return mark.pid;
  }
}

/** Waits for what the processes have logged, each one's standard error apart. It fails if one of them ends first. */
export async function untilLogged(
  processes: readonly MeasuredProcess[],
  isThere: (logs: string[]) => boolean,
): Promise<void> {
  while (!isThere(processes.map(({ stderr }) => stderr()))) {
    const ended = processes.find(({ child }) => child.exitCode !== null || child.signalCode !== null);
    if (ended) throw new Error(`A process ended early:\n${ended.stderr()}`);
    await sleep(POLL_MS);
  }
}

export const untilTraining = (trainer: MeasuredProcess): Promise<void> =>
  untilLogged([trainer], ([log]) => log.includes('Training pipeline'));

/** Does `work` while the processes run, and then stops them. It fails if one of them ends first. */
export async function whileRunning<Result>(
  processes: readonly MeasuredProcess[],
  work: Promise<Result>,
): Promise<{ result: Result; used: Measurement[] }> {
  const ended = processes.map(({ finished }) =>
    finished.then(() => Promise.reject(new Error('A process ended early.'))),
  );
  const result = await Promise.race([work, ...ended]);
  for (const { child } of processes) child.kill('SIGTERM');
  return { result, used: await Promise.all(processes.map(({ finished }) => finished)) };
}

/** A suite that has a stack to itself. */
export function onStack(suite: (stack: BenchStack, options: BenchOptions) => AsyncIterable<Finding>): Suite {
  return async function* (options) {
    const stack = new BenchStack();
    // An interrupted run would leave a broker, and gigabytes of its log.
    const interrupt = (): Promise<void> => stack.close().finally(() => process.exit(1));
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    try {
      await stack.start();
      yield* suite(stack, options);
    } finally {
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
      await stack.close();
    }
  };
}
