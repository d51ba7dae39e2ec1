import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../client/index.ts';
import { offsetsOf, partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import { lineOf } from '../../lib/stream/topics/check-topics.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { followOutput } from '../../services/server/remote/follow-topics.ts';
import { kafkaAdmin } from '../support/kafka-admin.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { describeWithStack } from '../support/stack.ts';
import { eventually, tripcast } from '../support/tripcast-process.ts';

const TRIPS = 600;
const byId = (records) => records.toSorted((a, b) => a.id.localeCompare(b.id));

describeWithStack('results on several partitions', (stack) => {
  const brokers = stack.kafka.split(',');

  test('are shared by a group of three, and read whole by tail, and in order of time by a server', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished, { resultPartitions: 3 });
    const { name, topics } = kafka.pipeline;
    const [connection, admin] = [await connect({ kafka: stack.kafka, name }), await kafkaAdmin(brokers)];
    const stop = new AbortController();
    onTestFinished(() => stop.abort() ?? admin.close() ?? connection.close());
    const shares = [[], [], []];
    for (const share of shares) {
      void (async () => {
        for await (const prediction of connection.predictions({ group: name, from: 'beginning' }))
          share.push(prediction);
      })();
    }
    kafka.enricher();
    kafka.trainer();
    const city = await cityOf(TRIPS, { model: 'sgd' });
    const expected = await backtestOf(city.job());
    await eventually('a partition for each member', async () => (await admin.groupShares(name)).join() === '1,1,1');
    await kafka.replay(city.job(), { flush: true });
    await eventually('every prediction', () => shares.flat().length >= TRIPS);
    expectSame(byId(shares.flat()), byId(expected.predictions));
    for (const share of shares) expect(share.length).toBeGreaterThan(TRIPS / 4);

    await kafka.processed();
    const times = [];
    const monitor = { predicted() {}, rejected() {}, scored: ({ outcomeTime }) => times.push(outcomeTime) };
    void followOutput(kafka.pipeline, { pipeline: { setProblem() {} }, monitor, logger: console, signal: stop.signal });
    const { stdout } = await tripcast(['tail', '--from-beginning', '--idle-exit', 0.1, ...stack.flags(name)]);
    expect(stdout.trimEnd().split('\n')).toHaveLength(TRIPS);
    await eventually('every outcome', () => times.length === expected.report.rows.learned);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(await partitionsOf(kafka.pipeline.cluster, topics.outcomes)).toHaveLength(3);
  });

  test('are added to a pipeline that has fewer, under a running trainer, and never taken away', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const { name, cluster, topics } = kafka.pipeline;
    async function remarksOnOpening(resultPartitions) {
      const opened = await openPipeline({ kafka: { brokers }, name, resultPartitions }, { create: true });
      opened.close();
      return opened.findings.map(lineOf).join();
    }
    const city = await cityOf(TRIPS, { model: 'sgd' });
    kafka.enricher();
    kafka.trainer();
    await kafka.replay(city.job(0, 200));
    await kafka.processed();
    const racing = await Promise.all([remarksOnOpening(4), remarksOnOpening(4)]);
    expect(racing.join()).toContain('grown to 4 partitions');
    expect(await remarksOnOpening(2)).toContain('all 4 partitions are used, not 2');
    expect(await remarksOnOpening(undefined)).toBe('');
    let sent = 200;
    await eventually('results on every partition', async () => {
      sent += 20;
      await kafka.replay(city.job(sent - 20, sent));
      await kafka.processed();
      const ends = await offsetsOf(cluster, await partitionsOf(cluster, topics.predictions, 0), 'end');
      return ends.every(({ offset }) => offset > 0);
    });
    expectSame(byId(await kafka.read('predictions')), byId((await backtestOf(city.job(0, sent))).predictions));
  });
});
