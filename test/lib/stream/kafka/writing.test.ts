import { ConfigResourceTypes, Partitioners } from 'kafkajs';
import { expect, test } from 'vitest';
import { createTopics } from '../../../../lib/stream/kafka/create-topics.ts';
import { partitionFor } from '../../../../lib/stream/kafka/partitioner.ts';
import { readAll } from '../../../../lib/stream/kafka/read-log.ts';
import { TransactionalWriter } from '../../../../lib/stream/kafka/transactional-writer.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { recordsOf, scratchTopic } from './scratch-topic.ts';

test("sends a key to the partition that kafkajs's Java-compatible partitioner picks", () => {
  const stock = Partitioners.DefaultPartitioner();
  const partitionMetadata = Array.from({ length: 7 }, (_, partitionId) => ({ partitionId, leader: 1 }));
  const keys = ['', 'a', 'abc', 'trip-21', 'foobar', 'vélo', '0123456789abcdef'];
  expect(keys.map((key) => partitionFor(key, 7))).toEqual(
    keys.map((key) => stock({ partitionMetadata, message: { key } })),
  );
});

describeWithStack('writing to Kafka', (stack) => {
  test("writes records that another client reads, stamped with today's time", async () => {
    const { publish, stockRead } = await scratchTopic(stack);
    const before = Date.now();
    await publish([{ key: 'vélo 🚲', value: Buffer.alloc(200, 'x') }, { key: '', value: null }, ...recordsOf('end')]);
    const messages = await stockRead('end');
    expect(messages.map(({ key, value }) => [key?.toString(), value?.length])).toEqual([
      ['vélo 🚲', 200],
      ['', undefined],
      [undefined, 3],
    ]);
    expect(Number(messages[0].timestamp)).toBeGreaterThanOrEqual(before);
  });

  test("commits far more than a broker's batch limit in one transaction, in order", async () => {
    const { cluster, topic, first, texts } = await scratchTopic(stack);
    const sent = Array.from({ length: 30_000 }, (_, i) => String(i).padEnd(100));
    await (await TransactionalWriter.takeOver(cluster, topic)).commit([{ ...first, records: recordsOf(...sent) }]);
    expect((await texts()).join() === sent.join()).toBe(true);
  });

  test('commits transactions back to back, and tells where each one was written', async () => {
    const { cluster, topic, first } = await scratchTopic(stack);
    const writer = await TransactionalWriter.takeOver(cluster, topic);
    const offsets = [];
    for (let i = 0; i < 20; i++)
      offsets.push(...(await writer.commit([{ ...first, records: recordsOf('a') }])).values());
    expect((await readAll(cluster, first)).map(({ offset }) => offset)).toEqual(offsets);
  });

  test('a writer that was taken over writes nothing more', async () => {
    const { cluster, topic, first, texts } = await scratchTopic(stack);
    const commit = (writer, text) => writer.commit([{ ...first, records: recordsOf(text) }]);
    const old = await TransactionalWriter.takeOver(cluster, topic);
    await commit(old, 'before');
    const successor = await TransactionalWriter.takeOver(cluster, topic);
    await expect(commit(old, 'zombie')).rejects.toMatchObject({ type: 'FENCED' });
    await expect(commit(old, 'zombie again')).rejects.toMatchObject({ type: 'FENCED' });
    await commit(successor, 'after');
    expect(await texts()).toEqual(['before', 'after']);
  });

  test("a takeover aborts its predecessor's open transaction", async () => {
    const { cluster, topic, stockProducer, texts } = await scratchTopic(stack);
    const transaction = await (await stockProducer({ transactionalId: topic, idempotent: true })).transaction();
    await transaction.send({ topic, messages: [{ value: 'half done' }] });
    await TransactionalWriter.takeOver(cluster, topic);
    await expect(transaction.commit()).rejects.toThrow();
    expect(await texts()).toEqual([]);
  });

  test('creates a topic once when several processes try, with no unclean elections', async () => {
    const { cluster, stockAdmin } = await scratchTopic(stack);
    const plan = { topic: stack.pipeline(), partitions: 2, config: { 'retention.ms': 60_000 } };
    await Promise.all([1, 2, 3].map(() => createTopics(cluster.fork(), [plan])));
    const configNames = ['retention.ms', 'unclean.leader.election.enable'];
    const resources = [{ type: ConfigResourceTypes.TOPIC, name: plan.topic, configNames }];
    const [{ configEntries }] = (await (await stockAdmin()).describeConfigs({ resources })).resources;
    expect(configEntries.map(({ configValue }) => configValue).sort()).toEqual(['60000', 'false']);
  });

  test('names --replication when there are too few brokers for it', async () => {
    const { cluster } = await scratchTopic(stack);
    const plan = { topic: stack.pipeline(), partitions: 1, config: {} };
    await expect(createTopics(cluster, [plan], 5)).rejects.toThrow(/refused a request.*--replication/);
  });
});
