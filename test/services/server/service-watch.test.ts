import { expect, it, onTestFinished } from 'vitest';
import { RemotePipeline } from '../../../services/server/remote/remote-pipeline.ts';
import { serviceWatch } from '../../../services/server/remote/service-watch.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually } from '../../support/tripcast-process.ts';

describeWithStack("a server's watch over the other services", (stack) => {
  it('learns through Kafka that one has stalled, is throttled or has lost records', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const seen = new RemotePipeline(kafka.pipeline.name);
    const watch = serviceWatch(kafka.pipeline, seen);
    await kafka.replay((await cityOf(20)).job());
    expect((await watch(0)).enricher).toBeGreaterThan(0);
    expect(seen.problems).toEqual([]);
    await watch(61_000);
    expect(seen.problems).toEqual(['The enricher: Input waits for it, and it has taken none for over a minute.']);
    const { metrics } = kafka.enricher();
    metrics.throttled(2);
    metrics.lostToRetention(7);
    await eventually('the enricher to catch up', async () => (await watch(62_000)).enricher === 0);
    expect(seen.problems).toEqual([expect.stringMatching(/^The enricher: Kafka throttles it.*up to 7 records/)]);
  });
});
