import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { messageOf, TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { Enricher } from '../lib/core/enrichment/enricher.ts';
import { connectRedis } from '../lib/stream/model-store/redis/connect-redis.ts';
import { type ModelStoreUpdate, RedisModelStore } from '../lib/stream/model-store/redis/redis-model-store.ts';
import { type TroubleListener, troubleReporter } from '../lib/stream/model-store/trouble-reporter.ts';
import { DEFAULT_NAME, pipelineOptionsOf, warnProcess } from './caller-input.ts';
import type { ConnectOptions } from './connection.ts';
import { LocalModel } from './local-model.ts';
import type { FollowedModel, FollowOptions } from './model.ts';

const FIRST_POLL_MS = 100;
const REFERENCE_POLL_MS = 1000;

interface Watch {
  readonly signal: AbortSignal;
  readonly onTrouble: TroubleListener;
}

export async function followServing(options: FollowOptions): Promise<FollowedModel> {
  const { name = DEFAULT_NAME, kafka, waitSeconds = 10, onWarning = warnProcess } = options;
  if (typeof options.redis !== 'string') throw new TripcastError('usage', 'Give "redis" as a redis:// URL.');
  const redis = await connectRedis(options.redis, { caFile: options.redisCa });
  const stop = new AbortController();
  const close = async (): Promise<void> => {
    stop.abort();
    redis.close();
  };
  const watch: Watch = { signal: stop.signal, onTrouble: (error) => error && onWarning(error.message) };
  try {
    const modelStore = new RedisModelStore(redis, name);
    const { status, serving } = await firstUpdate(modelStore, waitSeconds);
    const enricher = new Enricher(status.settings, options.reference);
    if (kafka !== undefined) await followReference({ ...options, kafka }, enricher, watch);
    const model = new LocalModel(status.settings, enricher, serving);
    followVersions(modelStore, model, watch).catch((error) => onWarning(`No longer following: ${messageOf(error)}`));
    const at = async (version: number) =>
      new LocalModel(model.settings, enricher, await modelStore.loadRetained(version));
    return Object.assign(model, { at, close });
  } catch (error) {
    await close();
    throw error;
  }
}

async function firstUpdate(modelStore: RedisModelStore, waitSeconds: number): Promise<ModelStoreUpdate> {
  for (const deadline = performance.now() + 1000 * waitSeconds; ; await sleep(FIRST_POLL_MS)) {
    const update = await modelStore.serving();
    if (update !== null) return update;
    if (!(performance.now() < deadline)) throw await modelStore.noVersionYet();
  }
}

function followVersions(modelStore: RedisModelStore, model: LocalModel, watch: Watch): Promise<void> {
  return modelStore.follow({
    ...watch,
    accepts({ settings }) {
      if (isDeepStrictEqual(settings, model.settings)) return true;
      throw new TripcastError('state', 'the pipeline was made anew with other settings. Call followModel again.');
    },
    onUpdate: ({ serving }) => model.serve(serving),
  });
}

/** Resolves when the enricher has all that is published now, and keeps it up to date from then on. */
async function followReference(options: ConnectOptions, enricher: Enricher, { signal, onTrouble }: Watch) {
  const { openPipeline } = await import('../lib/stream/topics/pipeline.ts');
  const { ReferenceLog } = await import('../lib/stream/topics/reference-log.ts');
  const pipeline = await openPipeline(pipelineOptionsOf(options), { create: false });
  signal.addEventListener('abort', () => pipeline.close());
  const log = new ReferenceLog(pipeline);
  const catchUp = async (): Promise<null> => {
    const news = await log.news();
    if (news !== null) enricher.add(news);
    return null;
  };
  const keepUp = async (): Promise<void> => {
    const report = troubleReporter(onTrouble);
    while (!signal.aborted) {
      const failure = await sleep(REFERENCE_POLL_MS, null, { signal })
        .then(catchUp)
        .catch((error) => error);
      if (!signal.aborted) report(failure);
    }
  };
  await catchUp();
  void keepUp();
}
