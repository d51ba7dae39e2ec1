import { expect, onTestFinished, test, vi } from 'vitest';
import { KafkaFault } from '../../../lib/stream/kafka/faults.ts';
import { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import { Results } from '../../../services/trainer/commit/results.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually } from '../../support/tripcast-process.ts';

describeWithStack('the trainer at work', (stack) => {
  test('predicts on during a commit, and keeps that out of the snapshot that follows it', async () => {
    const city = await cityOf(600, { model: 'sgd' });
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const hasSnapshot = () => kafka.log.some((line) => line.startsWith('Wrote a snapshot'));
    const predicted = vi.spyOn(Results.prototype, 'predicted');
    const { commit } = TransactionalWriter.prototype;
    let commits = 0;
    // The first commit lasts until the second file is predicted. The second fails once the first has its snapshot.
    vi.spyOn(TransactionalWriter.prototype, 'commit').mockImplementation(async function (outgoing) {
      const turn = outgoing.some(({ topic, records }) => topic.endsWith('.predictions') && records.length) && ++commits;
      if (turn === 1) await eventually('more predictions', () => predicted.mock.calls.length === 600);
      if (turn !== 2) return commit.call(this, outgoing);
      await eventually('the snapshot', hasSnapshot);
      throw new KafkaFault('TEST', 'The test failed this commit.');
    });
    onTestFinished(() => vi.restoreAllMocks());
    kafka.enricher();
    await kafka.replay(city.job(0, 300));
    kafka.trainer({ snapshotInterval: 1 });
    await eventually('the first commit', () => commits === 1);
    await kafka.replay(city.job(300, 600), { flush: true });
    await kafka.processed();
    expect(commits).toBeGreaterThan(2);
    expectSame(await kafka.read('predictions'), (await backtestOf(city.job())).predictions);
  });
});
