import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { dockerAnswers, dockerEngine } from './docker-engine.ts';
import { nativeEngine } from './native-engine.ts';
import { freePort, isFree } from './ports.ts';
import { kafkaAnswers, redisAnswers } from './probes.ts';
import type { LaunchContext } from './programs.ts';
import {
  readState,
  SERVERS,
  type ServerName,
  type StackState,
  stateFile,
  withLock,
  writeState,
} from './stack-state.ts';

const ENGINE_BY_NAME = { docker: dockerEngine, native: nativeEngine };
const USUAL_PORTS = { kafka: 9092, redis: 6379 };
const PROBES = { kafka: kafkaAnswers, redis: redisAnswers };
const ANSWER_LIMIT_MS = 60_000;

export interface StackRequest extends LaunchContext {
  /** Holds the stack's state, logs and data. */
  readonly folder: string;
  readonly engine?: StackState['engine'];
  /** Ports that the user insists on. */
  readonly ports?: Partial<StackState['ports']>;
}

/** Starts whichever of Kafka and Redis is not running, and returns when both answer. */
export function stackUp(request: StackRequest): Promise<StackState> {
  const { folder } = request;
  return withLock(folder, request, async () => {
    const earlier = readState(folder);
    const running = await runningServers(request, earlier);
    const engine = request.engine ?? (await usualEngine(earlier));
    const portOf = (name: ServerName) =>
      earlier && running.includes(name) ? earlier.ports[name] : choosePort(name, request, earlier);
    const ports = { kafka: await portOf('kafka'), redis: await portOf('redis') };
    const state = { engine, ports, processes: earlier?.processes ?? {} };
    writeState(folder, state);
    if (running.length < SERVERS.length) await ENGINE_BY_NAME[engine].up(folder, state, request);
    for (const name of SERVERS) await untilAnswering(name, ports[name], request.signal);
    return state;
  });
}

/** Stops what `stackUp` started and nothing else, and gives the servers that were running. */
export async function stackDown(request: StackRequest, { wipe }: { wipe: boolean }): Promise<ServerName[]> {
  const { folder } = request;
  if (readState(folder) === null) return [];
  return withLock(folder, request, async () => {
    const state = readState(folder);
    if (state === null) return [];
    const running = await runningServers(request, state);
    await ENGINE_BY_NAME[state.engine].down(folder, state, wipe);
    if (wipe) rmSync(stateFile(folder));
    return running;
  });
}

/** The stack's state and those of its servers that answer, or null if it was never started. */
export async function stackStatus(request: StackRequest): Promise<(StackState & { answering: ServerName[] }) | null> {
  const state = readState(request.folder);
  if (state === null) return null;
  const running = await runningServers(request, state);
  const answers = await Promise.all(running.map((name) => PROBES[name](state.ports[name])));
  return { ...state, answering: running.filter((_, i) => answers[i]) };
}

/** Refuses a request that describes another stack than the one that runs. */
async function runningServers(request: StackRequest, state: StackState | null): Promise<ServerName[]> {
  if (state === null || (state.engine === 'docker' && !(await dockerAnswers()))) return [];
  const running = await ENGINE_BY_NAME[state.engine].running(request.folder, state);
  const refuse = (fact: string, flag: string) =>
    new TripcastError('usage', `${fact}. Leave out ${flag}, or first run a plain \`tripcast stack down\`.`);
  for (const name of running) {
    const [port, asked] = [state.ports[name], request.ports?.[name]];
    if (asked && asked !== port) throw refuse(`The local ${name} is on port ${port}, not ${asked}`, `--${name}`);
    if (request.engine && request.engine !== state.engine) throw refuse(`The stack is ${state.engine}`, '--engine');
  }
  return running;
}

/** The engine that holds the stack's data. A native start that never got as far as a process holds none. */
async function usualEngine(earlier: StackState | null): Promise<StackState['engine']> {
  if (earlier && (earlier.engine === 'docker' || Object.keys(earlier.processes).length > 0)) return earlier.engine;
  return (await dockerAnswers()) ? 'docker' : 'native';
}

async function choosePort(name: ServerName, request: StackRequest, earlier: StackState | null): Promise<number> {
  const asked = request.ports?.[name];
  if (asked === undefined) return freePort(...(earlier ? [earlier.ports[name]] : []), USUAL_PORTS[name]);
  if (await isFree(asked)) return asked;
  throw new TripcastError('environment', `Port ${asked} is in use. Leave out --${name} to get a free one.`);
}

async function untilAnswering(name: ServerName, port: number, signal?: AbortSignal): Promise<void> {
  for (const deadline = Date.now() + ANSWER_LIMIT_MS; Date.now() < deadline; await sleep(200, null, { signal })) {
    if (await PROBES[name](port)) return;
  }
  const fix = 'Run `tripcast stack down`, then `tripcast stack up`.';
  throw new TripcastError('unreachable', `The local ${name} runs but does not answer on port ${port}. ${fix}`);
}
