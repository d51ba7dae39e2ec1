import { createInterface } from 'node:readline';
import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { counted } from '../../../lib/base/text/counted.ts';
import { deleteGroup, deleteTopics } from '../../../lib/stream/kafka/remove.ts';
import { connectRedis } from '../../../lib/stream/model-store/redis/connect-redis.ts';
import type { RedisConnection } from '../../../lib/stream/model-store/redis/redis-connection.ts';
import { keysOf } from '../../../lib/stream/model-store/redis/redis-layout.ts';
import { runningServices, topicsHeld } from '../../../lib/stream/topics/inventory.ts';
import { openPipeline, type Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { GROUP_SERVICES, groupOf } from '../../../lib/stream/topics/topics.ts';
import { type Call, defineCommand } from '../../command.ts';
import { jsonSetting, note, printResult } from '../../output/print.ts';
import { toggle } from '../../settings/setting.ts';
import { pipelineOptionsOf, redisOptionsOf, stackSettings } from '../../settings/stack.ts';

const settings = { yes: toggle('do not ask first'), ...stackSettings, ...jsonSetting };

export default defineCommand({
  examples: ['tripcast pipeline delete --name trial', 'tripcast pipeline delete --name trial --yes'],
  settings,
  async run(call) {
    const { url, ...access } = redisOptionsOf(call.settings);
    const pipeline = await openPipeline(pipelineOptionsOf(call.settings), {
      create: false,
      needs: [],
      signal: call.signal,
    });
    call.signal.addEventListener('abort', pipeline.close);
    try {
      const redis = await connectRedis(url, access);
      await deletePipeline(pipeline, redis, call).finally(() => redis.close());
    } finally {
      pipeline.close();
    }
  },
});

async function deletePipeline(pipeline: Pipeline, redis: RedisConnection, call: Call<typeof settings>): Promise<void> {
  const { cluster, name } = pipeline;
  const { yes, json } = call.settings;
  const keyNames = Object.values(keysOf(name));
  const topics = await topicsHeld(cluster, name);
  const keys = await redis.use((client) => client.exists(keyNames));
  if (topics.length + keys === 0) {
    throw new TripcastError('state', `Neither Kafka nor Redis has a pipeline "${name}". See "tripcast pipeline list".`);
  }
  const refuseIfRunning = async (): Promise<void> => {
    const running = (await runningServices(pipeline, topics)).join(' and ');
    if (running)
      throw new TripcastError('state', `Pipeline "${name}" has ${running} running. Stop its services first.`);
  };
  await refuseIfRunning();
  if (!yes) {
    const kafka = pipelineOptionsOf(call.settings).kafka.brokers.join(',');
    note(
      `This deletes ${counted(topics.length, 'topic')} at ${kafka} and ${counted(keys, 'key')} at ${redis.address}, with all that was learned.`,
    );
    if ((await answerTo(`Type "${name}" to go on: `, call.signal)) !== name) {
      throw new TripcastError('state', "Nothing was deleted. Type the pipeline's name, or give --yes.");
    }
    await refuseIfRunning();
  }
  // The groups go first: Kafka refuses one that a service has joined since, and a missing right then costs no data.
  let groups = 0;
  for (const service of GROUP_SERVICES) {
    if (await deleteGroup(cluster, groupOf(name, service))) groups++;
  }
  if (topics.length > 0) await deleteTopics(cluster, topics);
  await redis.use((client) => client.del(keyNames));
  const summary = `Deleted pipeline "${name}": ${counted(topics.length, 'topic')}, ${counted(groups, 'group')} and ${counted(keys, 'key')}.`;
  printResult(json, { name, topics: topics.length, groups, keys }, () => summary);
}

async function answerTo(question: string, signal: AbortSignal): Promise<string | null> {
  process.stderr.write(question);
  for await (const line of createInterface({ input: process.stdin, signal })) return line.trim();
  process.stderr.write('\n');
  signal.throwIfAborted();
  return null;
}
