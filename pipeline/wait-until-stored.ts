import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { readLast } from '../lib/stream/kafka/read-log.ts';
import type { RedisConnection } from '../lib/stream/model-store/redis/redis-connection.ts';
import { checkWritable } from '../lib/stream/model-store/redis/redis-fence.ts';
import { keysOf } from '../lib/stream/model-store/redis/redis-layout.ts';
import { RedisModelStore } from '../lib/stream/model-store/redis/redis-model-store.ts';
import { decodeOwn, type Pipeline } from '../lib/stream/topics/pipeline.ts';
import type { VersionManifest } from '../schemas/versions.ts';

const POLL_MS = 100;
/** Enough for a trainer to take over, or for Sentinels to replace a primary, which by default takes them 30 s. */
const PATIENCE_MS = 60_000;

/**
 * Resolves once Redis holds the newest version that Kafka has, and a reader can load the one that serves. It asks
 * the two stores and not the trainer, which may be another process, or may not have begun.
 */
export async function waitUntilStored(
  pipeline: Pipeline,
  redis: RedisConnection,
  signal: AbortSignal,
  patienceMs = PATIENCE_MS,
): Promise<void> {
  const newest = await newestManifest(pipeline);
  const modelStore = new RedisModelStore(redis, pipeline.name);
  for (const deadline = performance.now() + patienceMs; ; await sleep(POLL_MS, null, { signal })) {
    let cause = `No trainer copied it to Redis at ${redis.address}. See the trainer's log, and check its --redis.`;
    let mayPass = true;
    try {
      if ((await modelStore.holds(newest)) && (await modelStore.serving()) !== null) return;
      await checkWritable(redis, keysOf(pipeline.name));
    } catch (error) {
      if (!(error instanceof TripcastError)) throw error;
      [cause, mayPass] = [error.message, error.code !== 'settings'];
    }
    if (mayPass && performance.now() < deadline) continue;
    const fix = 'Kafka has the model, so the same command will store it then.';
    throw new TripcastError('state', `Version ${newest.info.version} is not stored. ${cause} ${fix}`);
  }
}

async function newestManifest({ cluster, topics, codecs, name }: Pipeline): Promise<VersionManifest> {
  const record = await readLast(
    cluster,
    { topic: topics.versions, partition: 0 },
    ({ key, value }) => value !== null && String(key).startsWith('manifest/'),
  );
  if (record !== null) return decodeOwn(codecs.versions, topics.versions, record) as VersionManifest;
  const fix = `See why with "tripcast tail --topic rejects --name ${name} --from-beginning".`;
  throw new TripcastError('state', `Pipeline "${name}" has no model, as no event was predicted. ${fix}`);
}
