import { CompressionTypes } from 'kafkajs';
import { expect, test } from 'vitest';
import { followTopic } from '../../../../lib/stream/kafka/follow-topic.ts';
import { LogReader } from '../../../../lib/stream/kafka/log-reader.ts';
import { trimBefore } from '../../../../lib/stream/kafka/offsets.ts';
import { readAll, readLast } from '../../../../lib/stream/kafka/read-log.ts';
import { TransactionalWriter } from '../../../../lib/stream/kafka/transactional-writer.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { recordsOf, scratchTopic } from './scratch-topic.ts';

describeWithStack('reading from Kafka', (stack) => {
  test("leaves out overlapping aborted transactions, one of which kafkajs's consumer delivers", async () => {
    const { topic, stockProducer, stockRead, publish, texts } = await scratchTopic(stack);
    const open = [];
    for (const name of ['outer', 'inner']) {
      const producer = await stockProducer({ transactionalId: `${topic}-${name}`, idempotent: true });
      open.unshift(await producer.transaction());
      await open[0].send({ topic, messages: [{ value: `aborted ${name}` }] });
    }
    for (const transaction of open) await transaction.abort();
    await publish(recordsOf('kept'));
    expect(await texts()).toEqual(['kept']);
    expect((await stockRead('kept')).map(({ value }) => String(value))).toEqual(['aborted outer', 'kept']);
  });

  test('moves past transaction markers, so that lag reaches zero', async () => {
    const { cluster, topic, first } = await scratchTopic(stack);
    await (await TransactionalWriter.takeOver(cluster, topic)).commit([{ ...first, records: recordsOf('a') }]);
    const reader = new LogReader(cluster, [{ ...first, offset: 1 }]);
    let fetched = [];
    while (fetched.length === 0) fetched = await reader.poll();
    expect(fetched).toMatchObject([{ ...first, records: [], nextOffset: 2, lost: 0 }]);
  });

  test('says how much was deleted before it was read, and goes on from there', async () => {
    const { cluster, first, publish } = await scratchTopic(stack);
    await publish(recordsOf('a', 'b', 'c', 'd'));
    await trimBefore(cluster, [{ ...first, offset: 3 }]);
    const reader = new LogReader(cluster, [{ ...first, offset: 1 }]);
    expect(await reader.poll()).toMatchObject([{ lost: 2, records: [] }]);
    expect((await reader.poll())[0].records.map(({ value }) => String(value))).toEqual(['d']);
  });

  test("reads another client's keys, tombstones, headers, timestamps and gzip", async () => {
    const { cluster, topic, first, stockProducer } = await scratchTopic(stack);
    const now = Date.now();
    const messages = [
      { key: 'clé', value: 'x'.repeat(300), headers: { trace: 'abc' }, timestamp: `${now - 5000}` },
      { key: 'gone', value: null, timestamp: `${now}` },
    ];
    const producer = await stockProducer();
    for (const compression of [CompressionTypes.None, CompressionTypes.GZIP])
      await producer.send({ topic, messages, compression });
    const read = (await readAll(cluster, first)).map(({ key, value, timestamp }) => [
      `${key}`,
      value?.length,
      timestamp,
    ]);
    const sent = [
      ['clé', 300, now - 5000],
      ['gone', undefined, now],
    ];
    expect(read).toEqual([...sent, ...sent]);
  });

  test('sets aside a batch that unpacks to more than 32 MiB, and reads the next', async () => {
    const { cluster, topic, first, stockProducer, publish } = await scratchTopic(stack);
    const messages = [{ value: Buffer.alloc(33 * 2 ** 20) }];
    await (await stockProducer()).send({ topic, messages, compression: CompressionTypes.GZIP });
    await publish(recordsOf('next'));
    const [bomb, next] = await readAll(cluster, first);
    expect([bomb.unreadable, String(next.value)]).toEqual(['it unpacks to more than 32 MiB', 'next']);
  });

  test('finds the last committed record behind a long aborted transaction', async () => {
    const { cluster, topic, first, stockProducer, publish } = await scratchTopic(stack);
    expect(await readLast(cluster, first)).toBeNull();
    await publish(recordsOf('earlier', 'last'));
    const transaction = await (await stockProducer({ transactionalId: topic, idempotent: true })).transaction();
    await transaction.send({ topic, messages: Array.from({ length: 100 }, () => ({ value: 'aborted' })) });
    await transaction.abort();
    expect(String((await readLast(cluster, first)).value)).toBe('last');
  });

  test('does not fetch a partition that is not wanted', async () => {
    const { cluster, topic, publish } = await scratchTopic(stack, 2);
    for (const partition of [0, 1]) await publish(recordsOf('a'), partition);
    const reader = new LogReader(
      cluster,
      [0, 1].map((partition) => ({ topic, partition, offset: 0 })),
    );
    expect((await reader.poll(({ partition }) => partition === 1)).map(({ partition }) => partition)).toEqual([1]);
    expect((await reader.poll()).map(({ partition }) => partition)).toEqual([0]);
  });

  test('follows from the last N records, and ends quietly on its signal', async () => {
    const { cluster, topic, publish } = await scratchTopic(stack);
    await publish(recordsOf('a', 'b', 'c'));
    const stop = new AbortController();
    const seen = [];
    for await (const { records } of followTopic(cluster, topic, { from: { last: 2 }, signal: stop.signal })) {
      seen.push(...records.map(({ value }) => String(value)));
      stop.abort();
    }
    expect(seen).toEqual(['b', 'c']);
  });

  test("learns the size of batches over its limit, and then gets every partition's in one fetch", async () => {
    const { cluster, topic, publish } = await scratchTopic(stack, 2);
    const from = [0, 1].map((partition) => ({ topic, partition, offset: 0 }));
    for (let i = 0; i < 60; i++) await publish(recordsOf('x'.repeat(5000)), i % 2);
    const reader = new LogReader(cluster, from, 1000);
    // A broker passes the limit for one partition only, whichever is asked for first.
    const partitionsByPoll = [];
    for (let i = 0; i < 25; i++) partitionsByPoll.push((await reader.poll()).length);
    expect([partitionsByPoll[0], partitionsByPoll.at(-1)]).toEqual([1, 2]);
  });

  test('returns at once from a poll that was interrupted beforehand, and loses nothing', async () => {
    const { cluster, first, publish } = await scratchTopic(stack);
    await publish(recordsOf('a'));
    const reader = new LogReader(cluster, [{ ...first, offset: 0 }]);
    reader.interrupt();
    expect([(await reader.poll()).length, (await reader.poll()).length]).toEqual([0, 1]);
  });

  test('resumes a group just after the last record that it handled', async () => {
    const { cluster, topic, publish } = await scratchTopic(stack);
    await publish(recordsOf('a', 'b', 'c'));
    const takeOne = async () => {
      for await (const { records, handledUpTo } of followTopic(cluster, topic, { from: 'beginning', group: topic })) {
        handledUpTo(records[0].offset + 1);
        return String(records[0].value);
      }
    };
    expect([await takeOne(), await takeOne()]).toEqual(['a', 'b']);
  });
});
