import { expect, onTestFinished, test } from 'vitest';
import { openPipeline } from '../../../../lib/stream/topics/pipeline.ts';
import { ReferenceLog } from '../../../../lib/stream/topics/reference-log.ts';
import { claimSettings, readSettings } from '../../../../lib/stream/topics/stored-settings.ts';
import { describeWithStack } from '../../../support/stack.ts';

describeWithStack("a pipeline's stored settings", (stack) => {
  async function open(name, options = {}, create = true) {
    const pipeline = await openPipeline({ kafka: { brokers: stack.kafka.split(',') }, name, ...options }, { create });
    onTestFinished(pipeline.close);
    return pipeline;
  }

  test('are fixed one by one, and a contradiction is refused whole, with the way out', async () => {
    const pipeline = await open(stack.pipeline(), { partitions: 1 });
    await claimSettings(pipeline, { timezone: 'Europe/Oslo' });
    await claimSettings(pipeline, { model: 'sgd' }, { timezone: 'UTC', target: null });
    await expect(claimSettings(pipeline, { coverage: 0.9, model: 'line' })).rejects.toThrow(
      `Pipeline "${pipeline.name}" was set up with --model sgd, not --model line. Leave out --model, or start another pipeline with --name.`,
    );
    await expect(claimSettings(pipeline, { target: 'PE' })).rejects.toThrow(/with no --target, not --target PE/);
    expect(await readSettings(pipeline)).toEqual({ timezone: 'Europe/Oslo', model: 'sgd', target: null });
  });

  test('go to exactly one of several processes that start together', async () => {
    const name = stack.pipeline();
    const models = ['line', 'sgd', 'trees'];
    const pipelines = await Promise.all(models.map(() => open(name, { partitions: 1 })));
    const claims = await Promise.allSettled(
      pipelines.map((pipeline, i) => claimSettings(pipeline, { model: models[i] })),
    );
    const winners = models.filter((_, i) => claims[i].status === 'fulfilled');
    expect(winners).toEqual([(await readSettings(pipelines[0])).model]);
  });

  test("hold zones larger than Kafka's message limit", async () => {
    const pipeline = await open(stack.pipeline(), { partitions: 1 });
    const ring = Array.from({ length: 200_000 }, (_, i) => Math.sin(i + 1));
    await claimSettings(pipeline, { zones: [{ id: '1', name: 'Coast', polygons: [[ring]] }] });
    const log = new ReferenceLog(pipeline);
    expect((await log.news()).zones[0].polygons[0][0].join() === ring.join()).toBe(true);
    expect(await log.news()).toBeNull();
    await expect(claimSettings(pipeline, { zones: [] })).rejects.toThrow(/Leave out --zones/);
  });

  test('include the number of partitions, and a reader creates no pipeline', async () => {
    const name = stack.pipeline();
    await expect(open(name, {}, false)).rejects.toThrow(`Kafka has no pipeline "${name}". Check --name`);
    await open(name, { partitions: 2 });
    expect((await open(name)).partitions).toBe(2);
    await expect(open(name, { partitions: 3 })).rejects.toThrow(/has 2 partitions, and keeps them/);
  });
});
