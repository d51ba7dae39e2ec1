import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../../infra/launcher/ports.ts';
import { Cluster } from '../../../../lib/stream/kafka/cluster.ts';
import { topicExists } from '../../../../lib/stream/kafka/create-topics.ts';
import { LogReader } from '../../../../lib/stream/kafka/log-reader.ts';
import { trimBefore } from '../../../../lib/stream/kafka/offsets.ts';
import { errorOfCode } from '../../../../lib/stream/kafka/protocol/kafkajs.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { recordsOf, scratchTopic } from './scratch-topic.ts';

test('says in one line what to do when nothing listens, or what listens is silent', async () => {
  const silent = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => silent.close());
  const [refused, mute] = await Promise.all(
    [await freePort(), silent.address().port].map((port) =>
      Cluster.connect({ brokers: [`127.0.0.1:${port}`] }).catch(({ message }) => message),
    ),
  );
  expect(refused).toMatch(/^Kafka at 127.0.0.1:\d+ does not answer \(.*ECONNREFUSED.*"tripcast stack up"\.$/);
  expect(mute).toMatch(/^Kafka at 127.0.0.1:\d+ does not answer \(no reply in 5 s\)\..*--kafka-tls.*$/);
});

describeWithStack('a cluster', (stack) => {
  test('is reached through its second address when the first is dead', async () => {
    const cluster = await Cluster.connect({ brokers: [`127.0.0.1:${await freePort()}`, stack.kafka] });
    onTestFinished(() => cluster.close());
    expect(await topicExists(cluster, stack.pipeline())).toBe(false);
  });

  test('sets no timers while idle, where kafkajs would set hundreds', async () => {
    await scratchTopic(stack);
    let timers = 0;
    const hook = createHook({ init: (_id, type) => (timers += Number(type === 'Timeout')) }).enable();
    await sleep(300);
    hook.disable();
    expect(timers).toBeLessThan(10);
  });

  test('ends a waiting fetch when it is closed', async () => {
    const { cluster, first } = await scratchTopic(stack);
    const polled = new LogReader(cluster, [{ ...first, offset: 0 }]).poll();
    await sleep(100);
    cluster.close();
    await expect(polled).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('asks the next broker when one says that it is not the controller', async () => {
    const NOT_CONTROLLER = 41;
    const alias = stack.kafka.replace(/^127\.0\.0\.1/, 'localhost');
    const cluster = await Cluster.connect({ brokers: [stack.kafka, alias] });
    onTestFinished(() => cluster.close());
    let follower;
    const ask = async (broker) => {
      follower ??= broker;
      return broker === follower ? Promise.reject(errorOfCode(NOT_CONTROLLER)) : 'done';
    };
    expect(await cluster.retry(() => cluster.sendToAny(ask), 500)).toBe('done');
  });

  test("gives Kafka's own reason when records cannot be deleted from one topic of several", async () => {
    const [one, other] = await Promise.all([scratchTopic(stack), scratchTopic(stack, 2)]);
    const positions = [
      { ...one.first, offset: 0 },
      { topic: other.topic, partition: 1, offset: 99 },
    ];
    await expect(trimBefore(one.cluster, positions)).rejects.toMatchObject({ type: 'OFFSET_OUT_OF_RANGE' });
  });

  test('reads a topic from its beginning when it ends before a place that names no topic id', async () => {
    const { cluster, first } = await scratchTopic(stack);
    const polled = await new LogReader(cluster, [{ ...first, offset: 99 }]).poll();
    expect(polled).toMatchObject([{ remade: true, nextOffset: 0 }]);
  });

  test('says that records were lost when the very same topic ends before the place of its reader', async () => {
    const { cluster, first, topic } = await scratchTopic(stack);
    const polled = new LogReader(cluster, [{ ...first, offset: 99, topicId: (await cluster.topic(topic)).id }]).poll();
    await expect(polled).rejects.toThrow(/ends before offset 99.*have lost records/);
  });

  test('reads with the requests of a broker that has no topic ids', async () => {
    const { cluster, topic, publish, texts } = await scratchTopic(stack);
    await publish(recordsOf('a', 'b'));
    const { send } = Cluster.prototype;
    const spy = vi.spyOn(Cluster.prototype, 'send').mockImplementation(function (to, request) {
      const older = { 1: { maxVersion: 11 }, 3: { maxVersion: 9 } };
      return send.call(this, to, (broker) =>
        request(Object.assign(broker, { versions: { ...broker.versions, ...older } })),
      );
    });
    onTestFinished(() => spy.mockRestore());
    expect(await cluster.topic(topic, 0)).toMatchObject({ id: null, partitions: [{ leaderEpoch: 0 }] });
    expect(await texts()).toEqual(['a', 'b']);
  });

  test("leaves kafkajs's classes as they are, for a program that uses kafkajs too", () => {
    const load = createRequire(import.meta.url);
    const file = load.resolve('kafkajs/src/network/requestQueue');
    const { prototype } = load(file);
    for (const name of Object.getOwnPropertyNames(prototype))
      expect(readFileSync(file, 'utf8')).toContain(String(prototype[name]));
  });
});
