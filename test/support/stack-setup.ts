// Vitest's global setup. It starts the run's one Kafka and Redis when the first test file asks for them.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { signalDaemon } from '../../infra/launcher/daemon.ts';
import { dockerAnswers } from '../../infra/launcher/docker-engine.ts';
import { stackDown, stackUp } from '../../infra/launcher/local-stack.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { addressesOf } from '../../infra/launcher/stack-state.ts';
import { QUICK_COMPILER } from './private-servers.ts';

export default async function setup(project) {
  // For every JVM that the tests start, also through the product's launcher. Workers inherit it.
  process.env.JAVA_TOOL_OPTIONS = [...QUICK_COMPILER, process.env.JAVA_TOOL_OPTIONS ?? ''].join(' ');
  let starting = null;
  const server = createServer(async (_request, response) => {
    starting ??= startStack().catch((error) => ({ problem: error.message }));
    response.end(JSON.stringify(await starting));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  project.provide('stackUrl', `http://127.0.0.1:${server.address().port}`);
  return async () => {
    server.close().closeAllConnections();
    await (await starting)?.stop?.();
  };
}

async function startStack() {
  const { TRIPCAST_TEST_KAFKA: kafka, TRIPCAST_TEST_REDIS: redis } = process.env;
  if (kafka && redis) return { kafka, redis };
  if (await dockerAnswers()) return (await import('./stack-containers.ts')).startContainers();
  return startNatively();
}

async function startNatively() {
  const folder = mkdtempSync(join(tmpdir(), 'tripcast-stack-'));
  const ports = { kafka: await freePort(), redis: await freePort() };
  const stop = async () => {
    await stackDown({ folder }, { wipe: true });
    rmSync(folder, { recursive: true, force: true });
  };
  const state = await stackUp({ folder, engine: 'native', ports });
  // Ctrl-C skips the teardown, and does not reach a detached server.
  process.once('exit', () => {
    for (const mark of Object.values(state.processes)) signalDaemon(mark, 'SIGKILL');
  });
  return { ...addressesOf(state), stop };
}
