import { expect, onTestFinished, test } from 'vitest';
import { partitionFor } from '../../lib/stream/kafka/partitioner.ts';
import { followResults } from '../../lib/stream/topics/follow.ts';
import { standingOf } from '../../lib/stream/topics/lag.ts';
import { claimSettings } from '../../lib/stream/topics/stored-settings.ts';
import { scratchTopic } from '../lib/stream/kafka/scratch-topic.ts';
import { HOUR, MINUTE, NOON } from '../support/events.ts';
import { kafkaAdmin } from '../support/kafka-admin.ts';
import { kafkaPipeline } from '../support/kafka-pipeline.ts';
import { describeWithStack } from '../support/stack.ts';
import { eventually } from '../support/tripcast-process.ts';

const ids = (prefix, count) => Array.from({ length: count }, (_, i) => `${prefix}-${i}`);
const start = (id, time = NOON) => ({ type: 'TripStarted', id, time: new Date(time), origin: 'a', destination: 'b' });
const end = (id, time = NOON) => ({ type: 'TripEnded', id, time: new Date(time + 10 * MINUTE) });
const sortedIds = (records) => records.map(({ id }) => id).sort();

describeWithStack('a live pipeline on a cluster that others run', (stack) => {
  async function running(partitions = 4) {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions });
    const admin = await kafkaAdmin(stack.kafka.split(','));
    onTestFinished(() => admin.close());
    await claimSettings(kafka.pipeline, { model: 'line' });
    const { trips } = kafka.pipeline.topics;
    /** As a Java producer would, to a topic of `count` partitions. */
    async function send(events, count = partitions) {
      for (let partition = 0; partition < count; partition++) {
        const mine = events.filter(({ id }) => partitionFor(id, count) === partition);
        await admin.publish(
          trips,
          partition,
          mine.map((event) => JSON.stringify(event)),
        );
      }
    }
    return { ...kafka, admin, trips, send, services: { enricher: kafka.enricher(), trainer: kafka.trainer() } };
  }

  test('takes up added partitions at work, and pairs a start with an end that now hashes elsewhere', async () => {
    const kafka = await running();
    const [before, after, last] = [ids('before', 40), ids('after', 60), ids('last', 20)];
    const second = kafka.enricher();
    await kafka.send(before.map((id) => start(id)));
    await kafka.processed();
    await kafka.admin.addPartitions(kafka.trips, 2);
    await kafka.send([...after.map((id) => start(id)), ...[...before, ...after].map((id) => end(id))], 6);
    await kafka.processed();
    await Promise.all([kafka.services.enricher.stop(), second.stop()]);
    await kafka.send(
      last.flatMap((id) => [start(id), end(id)]),
      6,
    );
    expect((await standingOf(kafka.pipeline, 'enricher')).lag).toBe(40);
    kafka.enricher();
    await kafka.processed();
    const all = [...before, ...after, ...last].sort();
    expect(sortedIds(await kafka.read('predictions'))).toEqual(all);
    expect(sortedIds(await kafka.read('outcomes'))).toEqual(all);
    expect(await kafka.read('rejects')).toEqual([]);
  });

  test.each([
    ['at work', 4],
    ['at work', 2],
    ['down', 4],
  ])(
    'reads trips from its beginning when it is made again while the enricher is %s, with %d partitions',
    async (state, count) => {
      const kafka = await running();
      const [old, fresh] = [ids('old', 40), ids('new', 100)];
      await kafka.send(old.map((id) => start(id)));
      await kafka.processed();
      if (state === 'down') await kafka.services.enricher.stop();
      await kafka.admin.deleteTopic(kafka.trips);
      await kafka.admin.createTopic(kafka.trips, count);
      await kafka.send(
        fresh.map((id) => start(id)),
        count,
      );
      if (state === 'down') kafka.enricher();
      await kafka.processed();
      expect(sortedIds(await kafka.read('predictions'))).toEqual([...old, ...fresh].sort());
      expect(await kafka.read('rejects')).toEqual([]);
      expect(kafka.log.join('\n')).toContain(
        `${kafka.trips} was deleted and made again. Reading partition 1 from its beginning`,
      );
    },
  );

  test('learns after an outage what it would have learned at work, and expires only the trip that had no end', async () => {
    const kafka = await running();
    const open = ids('open', 100);
    await kafka.send([...open, 'lost'].map((id) => start(id)));
    await kafka.processed();
    await kafka.services.enricher.stop();
    const later = ids('later', 3600);
    const timeOf = (i) => NOON + (i * 30 * HOUR) / later.length;
    await kafka.send([
      ...open.map((id) => end(id)),
      ...later.flatMap((id, i) => [start(id, timeOf(i)), end(id, timeOf(i))]),
    ]);
    kafka.enricher();
    const rejects = () => kafka.read('rejects');
    await eventually('the lost trip to expire', async () => (await rejects()).length > 0);
    await kafka.processed();
    expect(await rejects()).toMatchObject([{ id: 'lost', reason: 'expired' }]);
    expect(sortedIds(await kafka.read('outcomes'))).toEqual([...open, ...later].sort());
  });

  test("counts records behind another producer's open transaction as lag", async () => {
    const kafka = await running(1);
    const { stockProducer } = await scratchTopic(stack);
    const producer = await stockProducer({
      transactionalId: `${kafka.trips}-rival`,
      idempotent: true,
      maxInFlightRequests: 1,
    });
    const transaction = await producer.transaction();
    await transaction.send({ topic: kafka.trips, messages: [{ value: JSON.stringify(start('held')) }] });
    await kafka.send(ids('behind', 9).map((id) => start(id)));
    expect((await standingOf(kafka.pipeline, 'enricher')).lag).toBe(10);
    await eventually('the lag metric', async () =>
      /^tripcast_lag_records\S* 10$/m.test(await kafka.services.enricher.scrape()),
    );
    await transaction.commit();
  });

  test.each([undefined, 'watchers'])('a follower takes up added partitions, in the group %s', async (group) => {
    const { pipeline, admin } = await running(1);
    const topic = pipeline.topics.rejects;
    const reject = (id) =>
      pipeline.codecs.rejects.encode({
        reason: 'test',
        detail: '',
        id,
        topic: null,
        partition: null,
        offset: null,
        original: null,
      });
    const seen = [];
    await admin.publish(topic, 0, [reject('first')]);
    for await (const { values } of followResults(pipeline, 'rejects', {
      from: 'beginning',
      group: group && `${topic}-${group}`,
    })) {
      if (seen.push(...values.map(({ id }) => id)) > 1) break;
      await admin.publish(topic, (await admin.addPartitions(topic, 1)) - 1, [reject('added')]);
    }
    expect(seen).toEqual(['first', 'added']);
  });
});
