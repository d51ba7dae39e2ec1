import { expect, onTestFinished, test } from 'vitest';
import { readAll } from '../../../lib/stream/kafka/read-log.ts';
import { claimSettings } from '../../../lib/stream/topics/stored-settings.ts';
import { scratchTopic } from '../../lib/stream/kafka/scratch-topic.ts';
import { MINUTE, NOON } from '../../support/events.ts';
import { kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';
import { tripcast, tripcastJson } from '../../support/tripcast-process.ts';

/** Beside the two cities there is one that nobody planned for, and starts that name none, or two. */
const CITIES = ['Oslo', 'Bergen', 'Oslo', 'Tromsø', undefined, ['Bergen', 'Oslo']];
const RIDES = Array.from({ length: 240 }, (_, i) => ({ id: `ride-${i}`, city: CITIES[i % CITIES.length] }));
const sortedIds = (records) => records.map(({ id }) => id).sort();

describeWithStack('two pipelines that split one feed', (stack) => {
  /** The ends name no city. Each pipeline's ingest and trainer are restarted between the starts and the ends. */
  async function split(...feeds) {
    const source = await scratchTopic(stack, 2);
    const produce = (make, partition) =>
      source.publish(
        RIDES.map((ride) => ({ key: null, value: Buffer.from(JSON.stringify(make(ride))) })),
        partition,
      );
    const pipelines = await Promise.all(feeds.map(() => kafkaPipeline(stack, onTestFinished)));
    async function work(kafka, i) {
      const services = [await kafka.ingest([source.topic], feeds[i]), kafka.trainer()];
      await kafka.ingested();
      await kafka.processed();
      await Promise.all(services.map(({ stop }) => stop()));
    }
    for (const kafka of pipelines) {
      await claimSettings(kafka.pipeline, { model: 'line' });
      kafka.enricher();
    }
    await produce(({ id, city }) => ({ event: 'unlock', ride_id: id, at: NOON, station_id: 'a', city }), 0);
    await Promise.all(pipelines.map(work));
    await produce(({ id }) => ({ event: 'dock', ride_id: id, at: NOON + 10 * MINUTE, station_id: 'b' }), 1);
    await Promise.all(pipelines.map(work));
    const read = (role) => Promise.all(pipelines.map((kafka) => kafka.read(role)));
    const [predictions, outcomes] = [await read('predictions'), await read('outcomes')];
    expect(sortedIds(predictions.flat())).toEqual(sortedIds(RIDES));
    expect(outcomes.map(sortedIds)).toEqual(predictions.map(sortedIds));
    return { source, pipelines, predictions };
  }

  test('by a field and its negation, together predict and learn each trip once, and say what they guess', async () => {
    const { pipelines, predictions } = await split({ where: ['city=Oslo'] }, { where: ['city!=Oslo'] });
    expect(sortedIds(predictions[0])).toEqual(sortedIds(RIDES.filter(({ city }) => city?.includes('Oslo'))));
    for (const { log } of pipelines)
      expect(log.join()).toMatch(/ends where .* they lack "city", so those whose starts/);
    expect(pipelines[0].log.join()).toContain('does not hold, as they lack "city"');
  });

  test('by id, do the same, and each gets its own ends alone, on all its partitions', async () => {
    const { source, pipelines, predictions } = await split(...[1, 2].map((number) => ({ share: { number, of: 2 } })));
    for (const [i, { pipeline, read }] of pipelines.entries()) {
      expect(predictions[i].length).toBeGreaterThan(RIDES.length / 3);
      expect(await read('trips', pipeline.codecs.events)).toHaveLength(2 * predictions[i].length);
      for (const partition of [0, 1]) {
        expect(await readAll(pipeline.cluster, { topic: pipeline.topics.trips, partition })).not.toEqual([]);
      }
    }
    const dryRun = ['ingest', '--topic', source.topic, '--dry-run', ...stack.flags(stack.pipeline()), '--share'];
    const [{ findings }, wrong] = await Promise.all([tripcastJson([...dryRun, '2/2']), tripcast([...dryRun, '0/2'])]);
    expect(findings.at(-1)).toMatchObject({ verdict: 'passed over', text: 'the ids outside --share 2/2' });
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('K from 1 to N') });
  });
});
