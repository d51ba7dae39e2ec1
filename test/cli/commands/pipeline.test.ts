import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { readReplays } from '../../../lib/stream/topics/replay-log.ts';
import { administered } from '../../lib/stream/topics/administered.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually, tripcast, tripcastJson } from '../../support/tripcast-process.ts';

test('pipeline plan needs no broker, and follows the flags', async () => {
  const flags = [
    '--kafka',
    '127.0.0.1:1',
    '--name',
    'oslo',
    '--partitions',
    6,
    '--result-partitions',
    5,
    '--retention',
    24,
  ];
  const { topics } = await tripcastJson(['pipeline', 'plan', ...flags]);
  const spread = topics.filter(({ partitions }) => partitions === 5).map(({ topic }) => topic);
  expect(spread).toEqual(['oslo.predictions', 'oslo.outcomes']);
  expect(topics.find(({ topic }) => topic === 'oslo.rejects')).toEqual({
    topic: 'oslo.rejects',
    partitions: 7,
    replication: 3,
    config: {
      'cleanup.policy': 'delete',
      'retention.ms': 86_400_000,
      'min.insync.replicas': 2,
      'unclean.leader.election.enable': false,
    },
  });
});

describeWithStack('the pipeline commands', (stack) => {
  test('check says what is wrong with status 1, and creates nothing', async () => {
    const { name, make, admin } = await administered(stack.kafka, stack.pipeline());
    const check = (...flags) => tripcast(['pipeline', 'check', ...stack.flags(name), ...flags]);
    expect(await check()).toMatchObject({ status: 1, stderr: expect.stringContaining('Kafka has no pipeline') });
    await make(2, { trips: null, settings: { config: {} } });
    const { status, stdout } = await check('--partitions', 3, '--result-partitions', 3, '--replication', 2);
    expect(status).toBe(1);
    expect(stdout.trimEnd().split('\n')).toEqual([
      expect.stringContaining('the pipeline has 2 partitions'),
      expect.stringContaining(`Error: ${name}.trips: no such topic`),
      expect.stringContaining(`Error: ${name}.settings: retention.ms is 604800000`),
      expect.stringMatching(/^Warning: .* the replication factor is 1 where it should be 2/),
      expect.stringContaining(`Warning: ${name}.predictions, ${name}.outcomes: only 1 of 3 partitions`),
      `The topics of pipeline "${name}" are not as planned.`,
    ]);
    expect(await admin.listTopics()).not.toContain(`${name}.trips`);
  });

  test('delete waits for the services to stop and for a yes, and takes that one pipeline alone', async () => {
    const running = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const { name, admin } = await administered(stack.kafka, running.pipeline.name);
    const redis = new Redis(stack.redis);
    onTestFinished(() => redis.disconnect());
    await admin.createTopics({ topics: [{ topic: `${name}.theirs` }], waitForLeaders: false });
    await redis.set(`${name}:theirs`, 'kept');
    const services = [running.enricher(), running.trainer()];
    const city = await cityOf(3000);
    await running.replay(city.job(0, 200));
    await running.processed();
    await eventually('a version in Redis', () => running.modelStore.status());
    const remove = (flags, input) => tripcast(['pipeline', 'delete', ...stack.flags(name), ...flags], { input });
    const topics = async () => (await admin.listTopics()).filter((topic) => topic.startsWith(name));

    const { pipelines } = await tripcastJson(['pipeline', 'list', '--kafka', stack.kafka]);
    expect(pipelines).toContainEqual({
      name,
      topics: (await topics()).length - 1,
      replication: 1,
      enrichers: 1,
      trainers: 1,
    });
    expect((await remove(['--yes'])).stderr).toContain('has 1 enricher and 1 trainer running');
    await Promise.all(services.map(({ stop }) => stop()));

    const stopping = new AbortController();
    const replaying = running.replay(city.job(200), { speed: 600, signal: stopping.signal }).catch(() => {});
    await eventually('its first chunk', async () => (await readReplays(running.pipeline)).length === 2);
    expect((await remove(['--yes'])).stderr).toContain('has a replay running');
    stopping.abort();
    await replaying;
    await running.replay(city.job(200));

    expect(await remove([], 'y\n')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Nothing was deleted'),
    });
    expect((await remove([], `${name}\n`)).stdout).toMatch(/^Deleted pipeline .* 2 groups and [1-9] keys/);
    await eventually('the topics to go', async () => (await topics()).length === 1);
    expect([await topics(), await redis.keys(`${name}:*`)]).toEqual([[`${name}.theirs`], [`${name}:theirs`]]);
    expect((await admin.listGroups()).groups.filter(({ groupId }) => groupId.startsWith(name))).toEqual([]);
  });
});
