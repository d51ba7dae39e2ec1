import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { isRunning, markOf, type ProcessMark } from './daemon.ts';
import { LOOPBACK } from './ports.ts';
import type { LaunchContext } from './programs.ts';

const FORMAT = 1;

export const ENGINES = ['docker', 'native'] as const;
export const SERVERS = ['kafka', 'redis'] as const;
export type ServerName = (typeof SERVERS)[number];

/** What `stack up` started. It stays after `stack down`, so that the next `up` finds the same ports and data. */
export interface StackState {
  readonly engine: (typeof ENGINES)[number];
  readonly ports: Record<ServerName, number>;
  readonly processes: Partial<Record<ServerName, ProcessMark>>;
}

export const stateFile = (folder: string): string => join(folder, 'stack.json');

export function readState(folder: string): StackState | null {
  const file = stateFile(folder);
  if (!existsSync(file)) return null;
  const { format, engine, ports, processes } = readJson(file) ?? {};
  if (format > FORMAT) {
    throw new TripcastError('state', `${file} has format ${format}, from a newer tripcast. Upgrade to use that stack.`);
  }
  if (format !== FORMAT || !ENGINES.includes(engine) || !ports || !processes) {
    throw new TripcastError('state', `${file} is damaged. Stop its Kafka and Redis by hand, then delete it.`);
  }
  return { engine, ports, processes };
}

export function writeState(folder: string, state: StackState): void {
  const file = stateFile(folder);
  writeFileSync(`${file}.draft`, JSON.stringify({ format: FORMAT, ...state }));
  renameSync(`${file}.draft`, file);
}

/** One command at a time changes a stack. The lock of one that was killed is taken over. */
export async function withLock<T>(folder: string, { say, signal }: LaunchContext, work: () => Promise<T>): Promise<T> {
  mkdirSync(folder, { recursive: true });
  const lock = join(folder, 'stack.lock');
  for (let tries = 0; !takeLock(lock); tries++) {
    if (tries === 0) say?.('Waiting for another `tripcast stack` command to finish.');
    await sleep(100, null, { signal });
  }
  try {
    return await work();
  } finally {
    rmSync(lock, { force: true });
  }
}

function takeLock(lock: string): boolean {
  const draft = `${lock}.${process.pid}`;
  writeFileSync(draft, JSON.stringify(markOf(process.pid)));
  try {
    // Unlike a write, a link appears with its content, so nobody reads an empty lock.
    linkSync(draft, lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const holder = readJson(lock);
    if (holder !== null && isRunning(holder)) return false;
    rmSync(lock, { force: true });
    return takeLock(lock);
  } finally {
    rmSync(draft, { force: true });
  }
}

function readJson(file: string): ReturnType<typeof JSON.parse> {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return null;
  }
}

/** What `--kafka` and `--redis` take. */
export function addressesOf({ ports }: StackState): Record<ServerName, string> {
  return { kafka: `${LOOPBACK}:${ports.kafka}`, redis: `redis://${LOOPBACK}:${ports.redis}` };
}
