import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type DaemonPlan, isRunning, startDaemon, stopDaemon, untilReady } from './daemon.ts';
import type { Engine } from './engine.ts';
import { prepareBroker } from './kafka-broker.ts';
import { obtainKafka } from './kafka-jars.ts';
import { freePort } from './ports.ts';
import type { LaunchContext } from './programs.ts';
import { obtainRedis } from './redis-program.ts';
import { prepareRedis } from './redis-server.ts';
import { SERVERS, type ServerName, type StackState, writeState } from './stack-state.ts';

/** Kafka and Redis as plain processes of the user's. */
export const nativeEngine: Engine = {
  async running(_folder, { processes }) {
    return SERVERS.filter((name) => processes[name] && isRunning(processes[name]));
  },

  async up(folder, state, context) {
    const running = await this.running(folder, state);
    const missing = SERVERS.filter((name) => !running.includes(name));
    const plans = await Promise.all(missing.map((name) => planFor(name, join(folder, name), state, context)));
    const waits: (() => Promise<void>)[] = [];
    try {
      for (const [i, name] of missing.entries()) {
        context.say?.(`Starting ${plans[i].title} on port ${state.ports[name]}.`);
        const mark = await startDaemon(plans[i], { detached: true });
        state.processes[name] = mark;
        writeState(folder, state);
        waits.push(() => untilReady(plans[i], mark, context.signal));
      }
      await Promise.all(waits.map((wait) => wait()));
    } catch (error) {
      await stop(state, missing, 'SIGKILL');
      throw error;
    }
  },

  async down(folder, state, wipe) {
    await stop(state, SERVERS, wipe ? 'SIGKILL' : 'SIGTERM');
    if (wipe) for (const name of SERVERS) await rm(join(folder, name), { recursive: true, force: true });
  },
};

async function planFor(
  name: ServerName,
  folder: string,
  state: StackState,
  context: LaunchContext,
): Promise<DaemonPlan> {
  const port = state.ports[name];
  if (name === 'redis') return prepareRedis(await obtainRedis(context), { folder, port });
  return prepareBroker(await obtainKafka(context), { folder, port, controllerPort: await freePort() });
}

async function stop({ processes }: StackState, names: readonly ServerName[], signal: NodeJS.Signals): Promise<void> {
  await Promise.all(names.map((name) => processes[name] && stopDaemon(processes[name], signal)));
}
