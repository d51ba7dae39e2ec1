import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { type ModelStoreStatus, RedisModelStore } from '../../lib/stream/model-store/redis/redis-model-store.ts';
import type { Values } from '../settings/setting.ts';
import { redisOptionsOf, type stackSettings } from '../settings/stack.ts';

export type StackValues = Values<typeof stackSettings>;

/** A pipeline that has a version in Redis. */
export interface StoredModels {
  readonly modelStore: RedisModelStore;
  readonly status: ModelStoreStatus & { readonly serving: number };
}

export async function withStoredModels<Result>(
  values: StackValues,
  work: (models: StoredModels) => Promise<Result>,
): Promise<Result> {
  const { url, caFile } = redisOptionsOf(values);
  const connection = await connectRedis(url, { caFile });
  try {
    const modelStore = new RedisModelStore(connection, values.name);
    const status = await modelStore.status();
    if (status === null || status.serving === null) throw await modelStore.noVersionYet();
    return await work({ modelStore, status: { ...status, serving: status.serving } });
  } finally {
    connection.close();
  }
}

/** `12` or `v12`; null for anything else. */
export function versionIn(operand: string): number | null {
  return /^v?\d{1,9}$/i.test(operand) ? Number(operand.replace(/v/i, '')) : null;
}

export function parseVersion(operand: string): number {
  const version = versionIn(operand);
  if (version !== null) return version;
  throw new TripcastError('usage', `"${operand}" is not a version number. See "tripcast models list".`);
}
