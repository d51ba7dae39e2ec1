import { expect, onTestFinished, test } from 'vitest';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { privateServersProblem, startPrivateRedis } from '../../../support/private-servers.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { describeUnless } from '../../../support/tools.ts';
import { eventually, startTripcast } from '../../../support/tripcast-process.ts';

const problem = await privateServersProblem();

describeWithStack('a trainer among faults', (stack) => {
  test('is replaced while frozen, and wakes to stand by without writing anything', async () => {
    const city = await cityOf(1500, { model: 'sgd' });
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const frozen = startTripcast(['train', ...stack.flags(kafka.pipeline.name), '--port', 0]);
    onTestFinished(() => frozen.stop('SIGKILL'));
    kafka.enricher();
    await kafka.replay(city.job(0, 500));
    await kafka.processed();
    const standby = kafka.trainer();
    await eventually('the standby', () => kafka.log.some((line) => line.startsWith('Standing by')));
    expect(standby.metrics.active).toBe(false);

    // Its fetch is answered while it sleeps, so it wakes with examples in hand.
    frozen.child.kill('SIGSTOP');
    await kafka.replay(city.job(500, 1000));
    await kafka.processed();
    frozen.child.kill('SIGCONT');
    await eventually('it to stand by', () => frozen.stderr.includes('Standing by'));
    await kafka.replay(city.job(1000, 1500), { flush: true });
    await kafka.processed();
    const { predictions, report } = await backtestOf(city.job());
    expectSame(await kafka.read('predictions'), predictions);
    expect(await standby.scrape()).toMatch(/^tripcast_predictions_total\S* 1000$/m);
    await standby.stop();
    expect((await kafka.modelStore.status()).serving).toBe(report.version);
  });

  describeUnless(problem, 'with a Redis of its own', () => {
    test('goes on predicting while Redis is down, and a successor fills it again from Kafka', async () => {
      const redis = await startPrivateRedis();
      onTestFinished(() => redis.close());
      const city = await cityOf(1000, { model: 'sgd' });
      const kafka = await kafkaPipeline(stack, onTestFinished, { redisUrl: redis.url });
      await redis.kill();
      kafka.enricher();
      const trainer = kafka.trainer();
      await kafka.replay(city.job(), { flush: true });
      await kafka.processed();
      expect(await kafka.read('predictions')).toHaveLength(1000);
      expect(trainer.metrics.redisUp).toBe(false);
      const { version } = await trainer.stop();

      await redis.start();
      kafka.trainer();
      await eventually(
        'the refill',
        async () => (await kafka.modelStore.status().catch(() => null))?.serving === version,
      );
      expect((await kafka.modelStore.load(1)).info.learned).toBe(0);
      expect((await kafka.modelStore.evaluations()).length).toBeGreaterThan(0);
    });
  });
});
