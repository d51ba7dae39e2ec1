import { createHash } from 'node:crypto';
import { packageFile } from '../../schemas/package-file.ts';
import type { Engine } from './engine.ts';
import { runProgram } from './programs.ts';
import { SERVERS, type StackState } from './stack-state.ts';

/** Kafka and Redis from infra/compose.yaml. */
export const dockerEngine: Engine = {
  async running(folder, state) {
    const lines = (await compose(folder, state, ['ps', '--services', '--status', 'running'])).split(/\r?\n/);
    return SERVERS.filter((name) => lines.includes(name));
  },

  async up(folder, state, { say, signal }) {
    say?.('Starting Kafka and Redis with Docker Compose. The first time, it pulls their images.');
    await compose(folder, state, ['up', '--detach', '--wait', ...SERVERS], signal);
  },

  async down(folder, state, wipe) {
    await compose(folder, state, wipe ? ['down', '--volumes'] : ['down']);
  },
};

/** True if Compose is installed and an engine answers. The client alone is often there without one. */
export async function dockerAnswers(): Promise<boolean> {
  try {
    await runProgram('docker', ['compose', 'version'], { timeoutMs: 10_000 });
    await runProgram('docker', ['ps', '--quiet'], { timeoutMs: 10_000 });
    return true;
  } catch {
    return false;
  }
}

function compose(folder: string, { ports }: StackState, args: string[], signal?: AbortSignal): Promise<string> {
  // A project of its own, so that `down` cannot reach a deployment made from the same file.
  const project = `tripcast-stack-${createHash('sha256').update(folder).digest('hex').slice(0, 8)}`;
  const env = { KAFKA_HOST_PORT: String(ports.kafka), REDIS_HOST_PORT: String(ports.redis) };
  const file = packageFile('infra/compose.yaml');
  return runProgram('docker', ['compose', '--file', file, '--project-name', project, ...args], { env, signal });
}
