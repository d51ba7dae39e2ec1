import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../../infra/launcher/ports.ts';
import { Cluster } from '../../../../lib/stream/kafka/cluster.ts';
import { LogReader } from '../../../../lib/stream/kafka/log-reader.ts';
import { trimBefore } from '../../../../lib/stream/kafka/offsets.ts';
import { errorOfCode } from '../../../../lib/stream/kafka/protocol/kafkajs.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { scratchTopic } from './scratch-topic.ts';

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
    cluster.close();
    expect(cluster.brokerCount).toBe(1);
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

  test('says that a topic may have been made anew when it ends before the place of its reader', async () => {
    const { cluster, first } = await scratchTopic(stack);
    const polled = new LogReader(cluster, [{ ...first, offset: 99 }]).poll();
    await expect(polled).rejects.toThrow(/ends before offset 99.*made anew/);
  });

  test("points to the user's rights when a transaction's partition was not attempted", async () => {
    const { cluster } = await scratchTopic(stack);
    const OPERATION_NOT_ATTEMPTED = 55;
    const refused = cluster.retry(() => Promise.reject(errorOfCode(OPERATION_NOT_ATTEMPTED)));
    await expect(refused).rejects.toThrow(/the user may write to each/);
  });
});
