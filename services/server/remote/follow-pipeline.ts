import { setTimeout as sleep } from 'node:timers/promises';
import type { RedisConnection } from '../../../lib/stream/model-store/redis/redis-connection.ts';
import { RedisModelStore } from '../../../lib/stream/model-store/redis/redis-model-store.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { topicIdsOf } from '../../../lib/stream/topics/topic-ids.ts';
import { confirmSilences } from './confirm-silences.ts';
import { followModelStore } from './follow-model-store.ts';
import { followOutput, followReference } from './follow-topics.ts';
import type { Following } from './following.ts';

const TOPIC_IDS_POLL_MS = 1000;

/** Keeps a server's view of a pipeline up to date. It rides out outages, and resolves soon after the signal. */
export async function followPipeline(log: Pipeline, redis: RedisConnection, following: Following): Promise<void> {
  const { signal } = following;
  if (signal.aborted) return;
  await Promise.race([
    // A request to a server that is away must not hold up the stop.
    new Promise((resolve) => signal.addEventListener('abort', resolve)),
    followModelStore(new RedisModelStore(redis, log.name), following),
    followTopicIds(log, following),
    followReference(log, following),
    followOutput(log, following),
    confirmSilences(log, following),
  ]);
}

async function followTopicIds(log: Pipeline, { pipeline, signal }: Following): Promise<void> {
  while (!signal.aborted) {
    // The other followers report an outage.
    const topicIds = await topicIdsOf(log).catch(() => null);
    if (topicIds !== null) pipeline.seeTopics(topicIds);
    await sleep(TOPIC_IDS_POLL_MS, null, { signal }).catch(() => {});
  }
}
