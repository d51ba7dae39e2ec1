import { ConfigResourceTypes } from 'kafkajs';
import { describe, expect, test } from 'vitest';
import { trimBefore } from '../../../../lib/stream/kafka/offsets.ts';
import { createTelemetry } from '../../../../lib/stream/observability/telemetry.ts';
import { checkTopics, lineOf } from '../../../../lib/stream/topics/check-topics.ts';
import { configProblems } from '../../../../lib/stream/topics/topic-rules.ts';
import { topicPlans, topicsOf } from '../../../../lib/stream/topics/topics.ts';
import { watchTopics } from '../../../../lib/stream/topics/watch-topics.ts';
import { parseSchema } from '../../../../schemas/avro/schema.ts';
import { valuesOf } from '../../../support/scrape.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { eventually } from '../../../support/tripcast-process.ts';
import { administered } from './administered.ts';

const ROLES = Object.keys(topicsOf(''));

describe("a topic's settings", () => {
  const WEEK = '604800000';
  const FOREVER = { 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' };

  test.each([
    ['stations', {}, []],
    ['stations', { 'retention.ms': '9223372036854775807' }, []],
    ['stations', { 'retention.ms': WEEK, 'cleanup.policy': '' }, []],
    ['stations', { 'retention.ms': WEEK }, ['error retention.ms=-1']],
    ['stations', { 'cleanup.policy': 'compact', 'retention.ms': WEEK }, ['error cleanup.policy=delete']],
    ['journal', { 'retention.bytes': '268435456000' }, ['error retention.bytes=-1']],
    ['trips', { 'retention.ms': '86400000' }, []],
    ['trips', { 'retention.ms': '60000' }, [`warning retention.ms=${WEEK}`]],
    ['trips', { 'retention.bytes': '1048576' }, ['warning retention.bytes=-1']],
    ['trips', { 'retention.bytes': '268435456000' }, []],
    ['trips', { 'cleanup.policy': 'compact,delete' }, ['error cleanup.policy=delete']],
    ['rejects', { 'cleanup.policy': 'compact' }, ['error cleanup.policy=delete']],
    ['predictions', { 'cleanup.policy': 'compact' }, ['warning cleanup.policy=delete']],
    ['progress', { 'cleanup.policy': 'compact', 'retention.ms': WEEK }, []],
    ['progress', { 'cleanup.policy': 'compact,delete', 'retention.ms': WEEK }, ['error cleanup.policy=compact']],
    ['versions', { 'retention.ms': WEEK }, ['error cleanup.policy=compact']],
    ['versions', {}, ['warning cleanup.policy=compact']],
    ['examples', { 'max.message.bytes': '500000' }, ['warning max.message.bytes=1000000']],
    ['examples', { 'min.insync.replicas': '1' }, ['warning min.insync.replicas=2']],
    ['examples', { 'unclean.leader.election.enable': 'true' }, ['warning unclean.leader.election.enable=false']],
  ])('%s with %j: %j', (role, config, expected) => {
    const plan = topicPlans('city', 1).find((each) => each.role === role);
    const problems = configProblems(plan, { ...FOREVER, ...config }, 3);
    expect(problems.map(({ severity, text }) => `${severity} ${/Set (.*)\.$/.exec(text)[1]}`)).toEqual(expected);
  });
});

describeWithStack('topics that an admin made or changed', (stack) => {
  const fresh = () => administered(stack.kafka, stack.pipeline());
  const record = { key: 'a', value: Buffer.from('{}') };

  test("are refused with the broker's defaults, by topic, setting and fix, and can still be read", async () => {
    const { name, make, open } = await fresh();
    const defaults = Object.fromEntries(ROLES.map((role) => [role, { config: {} }]));
    await make(1, { ...defaults, trips: { config: { 'cleanup.policy': 'compact' } } });
    const { code, message } = await open().catch((error) => error);
    expect(code).toBe('settings');
    expect(message).toMatch(/\.trips: cleanup.policy is compact, so [^.]*\. Set cleanup.policy=delete\./);
    expect(message).toMatch(
      /\.stations, [^:]*\.settings, [^:]*: retention.ms is 604800000, [^.]*\. Set retention.ms=-1/,
    );
    expect(message).toMatch(/\.progress, [^:]*\.versions: cleanup.policy is delete, .* Set cleanup.policy=compact\./);
    expect(message).not.toContain(`${name}.predictions`);
    expect((await open({}, { create: false })).partitions).toBe(1);
  });

  test('make a running service unhealthy until they are mended', async () => {
    const { name, admin, open } = await fresh();
    const pipeline = await open({ partitions: 1 });
    const [telemetry, log] = [createTelemetry(name), []];
    const logger = { info: (line) => log.push(line), error: (line) => log.push(line) };
    void watchTopics(pipeline, { service: 'trainer', telemetry, logger, wishes: {}, intervalMs: 20 });
    const errors = async () =>
      valuesOf(await telemetry.registry.text(), 'tripcast_topic_problems', { severity: 'error' });
    const retain = (value) => {
      const configEntries = [{ name: 'retention.ms', value }];
      return admin.alterConfigs({
        resources: [{ type: ConfigResourceTypes.TOPIC, name: `${name}.routes`, configEntries }],
      });
    };
    expect([pipeline.findings, telemetry.health.liveness().ok, await errors()]).toEqual([[], true, [0]]);
    await retain('86400000');
    await eventually('the fault', () => !telemetry.health.liveness().ok);
    const { trainer } = telemetry.health.liveness().problems;
    expect(trainer).toContain(`${name}.routes: retention.ms is 86400000`);
    expect(await errors()).toEqual([1]);
    await retain('-1');
    await eventually('health', () => telemetry.health.liveness().ok);
    expect(log).toEqual([trainer, "The pipeline's topics are in order again."]);
  });

  test('may have more partitions, until a station lies where it is not read', async () => {
    const { name, open, grow } = await fresh();
    await open({ partitions: 1 });
    await grow(ROLES, 3);
    const { cluster, findings, publisher, topics, codecs } = await open();
    expect(findings).toMatchObject([{ severity: 'note', topics: [topics.stations, topics.routes] }]);

    const text = JSON.stringify({ type: 'record', name: 'Theirs', fields: [] });
    await publisher.publish([
      { topic: topics.schemas, partition: 2, records: [{ key: 'a', value: Buffer.from(text) }] },
    ]);
    await codecs.learnSchemas([parseSchema(text).frame]);
    expect(codecs.book.writerOf(parseSchema(text).frame)).toBeDefined();

    await publisher.publish([{ topic: topics.stations, partition: 2, records: [record] }]);
    await expect(open()).rejects.toThrow(`${name}.stations: only partition 0 is read, and there are records on 2.`);
    await trimBefore(cluster, [{ topic: topics.stations, partition: 2, offset: 1 }]);
    expect((await open()).findings).toEqual(findings);
  });

  test('are known to have lost stations or a whole topic', async () => {
    const { admin, open } = await fresh();
    const pipeline = await open({ partitions: 1 });
    const { cluster, topics, publisher } = pipeline;
    await publisher.publish(
      [topics.stations, topics.journal].map((topic) => ({ topic, partition: 0, records: [record] })),
    );
    await trimBefore(cluster, [{ topic: topics.stations, partition: 0, offset: 1 }]);
    await admin.deleteTopics({ topics: [topics.commands] });
    await eventually('the deletion', async () => !(await admin.listTopics()).includes(topics.commands));
    const lost = expect.stringContaining(`${topics.stations}: Kafka has deleted old records`);
    const about = (text) => expect.stringContaining(`${topics.commands}: ${text}`);
    expect((await checkTopics(pipeline)).map(lineOf)).toEqual([about('no such topic'), lost]);
    expect((await open()).findings.map(lineOf)).toEqual([lost, about('missing, and made anew')]);
  });
});
