// Servers for tests that kill or secure them. They are always native, as a container has no process to freeze.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { signalDaemon, startDaemon, stopDaemon, untilReady } from '../../infra/launcher/daemon.ts';
import { prepareBroker } from '../../infra/launcher/kafka-broker.ts';
import { obtainKafka } from '../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { obtainRedis } from '../../infra/launcher/redis-program.ts';
import { prepareRedis } from '../../infra/launcher/redis-server.ts';

/** A short-lived JVM starts sooner and costs less with the quick compiler alone. */
export const QUICK_COMPILER = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];
export const QUICK_JAVA = ['-Xmx400m', ...QUICK_COMPILER];

const unclosed = new Set();
process.once('exit', () => {
  for (const server of unclosed) server.signal('SIGKILL');
});

/** A running Redis that comes back empty after `kill()` and `start()`. `args` are redis-server's own. */
export async function startPrivateRedis(args = []) {
  const [folder, port] = [newFolder(), await freePort()];
  const plan = await prepareRedis(await obtainRedis(), { folder, port, args: ['--save', '', ...args] });
  return Object.assign(await started(plan, folder), { port, url: `redis://127.0.0.1:${port}` });
}

/** A running Sentinel. `program` is redis-sentinel's path, and `lines` are those of its configuration file. */
export async function startPrivateSentinel(program, lines) {
  const [folder, port] = [newFolder(), await freePort()];
  const file = join(folder, 'sentinel.conf');
  writeFileSync(file, lines.join('\n'));
  const plan = await prepareRedis({ path: program, env: {} }, { folder, port });
  return Object.assign(await started({ ...plan, args: [file, ...plan.args] }, folder), { port });
}

/** A running broker that keeps its data over `kill()` and `start()`. `options` are those of `prepareBroker`, and `version`. */
export async function startPrivateBroker({ classPath = '', ...options } = {}) {
  const folder = newFolder();
  const all = { folder, port: await freePort(), controllerPort: await freePort(), javaOptions: QUICK_JAVA, ...options };
  const plan = await prepareBroker(
    { ...(await obtainKafka({}, options.version)), ...(classPath && { classPath }) },
    all,
  );
  return Object.assign(await started(plan, folder), { port: all.port, address: `127.0.0.1:${all.port}` });
}

/** Why these servers cannot run here, or null: the first argument of `describeUnless`. */
export async function privateServersProblem() {
  try {
    await Promise.all([obtainKafka(), obtainRedis()]);
    return null;
  } catch (error) {
    return error.message;
  }
}

const newFolder = () => mkdtempSync(join(tmpdir(), 'tripcast-server-'));

async function started(plan, folder) {
  let mark = null;
  const server = {
    logFile: plan.logFile,
    async start() {
      mark = await startDaemon(plan, { detached: false });
      unclosed.add(server);
      await untilReady(plan, mark);
    },
    signal: (name) => signalDaemon(mark, name),
    kill: (signal = 'SIGKILL') => stopDaemon(mark, signal),
    async close() {
      await server.kill();
      unclosed.delete(server);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}
