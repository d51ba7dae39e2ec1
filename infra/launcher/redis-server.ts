import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { DaemonPlan } from './daemon.ts';
import { LOOPBACK } from './ports.ts';
import { redisAnswers } from './probes.ts';
import type { RedisProgram } from './redis-program.ts';

interface RedisOptions {
  readonly folder: string;
  readonly port: number;
  readonly args?: readonly string[];
}

/** Says how to start a Redis that keeps its data in `folder`. */
export async function prepareRedis(
  redis: RedisProgram,
  { folder, port, args = [] }: RedisOptions,
): Promise<DaemonPlan> {
  await mkdir(folder, { recursive: true });
  return {
    title: 'Redis',
    program: redis.path,
    args: ['--bind', LOOPBACK, '--port', String(port), ...args],
    env: redis.env,
    logFile: join(folder, 'redis.log'),
    answers: () => redisAnswers(port),
  };
}
