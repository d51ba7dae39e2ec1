import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { tellingLine } from './programs.ts';

const START_LIMIT_MS = 180_000;
const STOP_LIMIT_MS = 30_000;

/** Process ids are used again, so a process is known by its id and the moment at which it began. */
export interface ProcessMark {
  readonly pid: number;
  readonly began: string | null;
}

export interface DaemonPlan {
  readonly title: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly logFile: string;
  answers(): Promise<boolean>;
}

/** Starts a server that holds none of our pipes. If `detached`, it also outlives the terminal. */
export async function startDaemon(plan: DaemonPlan, { detached }: { detached: boolean }): Promise<ProcessMark> {
  const log = openSync(plan.logFile, 'w');
  const env = { ...process.env, ...plan.env };
  const child = spawn(plan.program, plan.args, {
    cwd: dirname(plan.logFile),
    env,
    detached,
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  child.unref();
  await once(child, 'spawn');
  return markOf(child.pid as number);
}

export async function untilReady(plan: DaemonPlan, mark: ProcessMark, signal?: AbortSignal): Promise<void> {
  const failure = (what: string) => new TripcastError('environment', `${plan.title} ${what}. See ${plan.logFile}.`);
  for (const deadline = Date.now() + START_LIMIT_MS; Date.now() < deadline; await sleep(100, null, { signal })) {
    const answered = await plan.answers();
    if (!isRunning(mark)) throw failure(`ended while starting: ${tellingLine(readFileSync(plan.logFile, 'utf8'))}`);
    if (answered) return;
  }
  throw failure(`did not answer within ${START_LIMIT_MS / 1000} s`);
}

/** Returns when the process has gone. One that ignores the signal for too long is killed. */
export async function stopDaemon(mark: ProcessMark, signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
  const deadline = Date.now() + STOP_LIMIT_MS;
  signalDaemon(mark, signal);
  while (isRunning(mark)) {
    if (Date.now() > deadline) signalDaemon(mark, 'SIGKILL');
    await sleep(25);
  }
}

export function signalDaemon(mark: ProcessMark, signal: NodeJS.Signals): void {
  try {
    if (isRunning(mark)) process.kill(mark.pid, signal);
  } catch (error) {
    if (isRunning(mark)) throw error;
  }
}

export function markOf(pid: number): ProcessMark {
  return { pid, began: beginningOf(pid) };
}

export function isRunning({ pid, began }: ProcessMark): boolean {
  return began !== null && beginningOf(pid) === began;
}

/** Null for a process that has ended, even if no parent has collected it. */
function beginningOf(pid: number): string | null {
  if (!existsSync('/proc/self/stat')) {
    const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
    const listing = spawnSync('ps', ['-o', 'stat=,lstart=', '-p', String(pid)], { encoding: 'utf8', env }).stdout;
    return /^[^Z\s]\S*\s+(.+)/.exec(listing?.trim() ?? '')?.[1] ?? null;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const [state, threads, startTicks] = [fields[0], fields[17], fields[19]];
    // A dying process keeps its ports and file locks until its last thread has gone.
    if (state === 'Z' && Number(threads) <= 1) return null;
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${startTicks}`;
  } catch {
    return null;
  }
}
