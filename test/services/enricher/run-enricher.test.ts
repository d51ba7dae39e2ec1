import { expect, onTestFinished, test } from 'vitest';
import { trimBefore } from '../../../lib/stream/kafka/offsets.ts';
import { standingOf } from '../../../lib/stream/topics/lag.ts';
import { claimSettings, readSettings } from '../../../lib/stream/topics/stored-settings.ts';
import { wishColumns } from '../../../lib/stream/topics/wished-columns.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { valuesOf } from '../../support/scrape.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually } from '../../support/tripcast-process.ts';

const json = JSON.stringify;
const time = '2024-05-01T08:00:00';
const trip = (id, more = {}) => json({ type: 'TripStarted', id, time, origin: 'a', destination: 'b', ...more });
const station = (id, longitude) => json({ id, name: id, latitude: 0.5, longitude });

describeWithStack('the enricher, on live events', (stack) => {
  async function running(given, enricherOptions = {}) {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    await claimSettings(kafka.pipeline, given);
    kafka.trainer();
    return { ...kafka, service: kafka.enricher(enricherOptions) };
  }

  test('rejects each bad record with its reason, place and bytes, and goes on', async () => {
    const kafka = await running({ model: 'line' });
    const unknownSchema = Buffer.from('c3010102030405060708ff', 'hex');
    const reading = json({ type: 'Reading', id: 'r', time, values: { heat: 1 } });
    const forged = kafka.pipeline.codecs.events.encode({
      ...kafka.pipeline.codecs.events.decode(Buffer.from(trip('s'))),
      sequence: 5,
    });
    const bad = [reading, '{"cut', null, unknownSchema, forged];
    await kafka.send('trips', [...bad, trip('good'), trip('good')]);
    await kafka.processed();
    await kafka.send('stations', ['{"id": "nowhere"}']);
    await kafka.send('trips', [trip('last')]);
    await kafka.processed();
    const rejects = await kafka.read('rejects');
    const reasons = ['wrong_stream', 'malformed_json', 'tombstone', 'unknown_schema', 'unknown_sequence'];
    expect(rejects.map(({ reason }) => reason)).toEqual([...reasons, 'invalid_field', 'repeated_start']);
    expect(rejects.slice(0, 5).map(({ topic, offset, original }) => [topic, offset, original])).toEqual(
      bad.map((value, offset) => [kafka.pipeline.topics.trips, offset, value && Buffer.from(value)]),
    );
    expect((await kafka.read('predictions')).map(({ id }) => id)).toEqual(['good', 'last']);
    for (const service of ['enricher', 'trainer']) expect((await standingOf(kafka.pipeline, service)).lag).toBe(0);
  });

  test("gives a trip the stations published just before it, and its time in the pipeline's zone", async () => {
    const kafka = await running({ model: 'line', timezone: 'Asia/Tokyo' });
    for (const [id, longitude] of [
      ['near', 10.01],
      ['moved', 10.02],
    ]) {
      await kafka.send('stations', [station('a', 10), station('b', longitude)]);
      await kafka.send('trips', [trip(id)]);
      await kafka.processed();
    }
    const predictions = await kafka.read('predictions');
    // A hundredth of a degree by the equator is 1,113 m.
    expect(predictions.map(({ geodesicMetres }) => geodesicMetres)).toEqual([1113, 2226]);
    expect(predictions[0].time).toBe(Date.UTC(2024, 3, 30, 23));
  });

  test("takes a pipeline's columns from its first reading, and predicts a reading that has no outcome", async () => {
    const kafka = await running({ model: 'sgd', target: 'output' });
    await kafka.send('readings', [
      json({ type: 'Reading', id: 'r', time, values: { heat: 3, side: 'east', output: 1 } }),
    ]);
    await kafka.processed();
    expect((await readSettings(kafka.pipeline)).features).toEqual([
      { name: 'heat', kind: 'number' },
      { name: 'side', kind: 'category' },
    ]);
    expect((await kafka.read('predictions')).map(({ id }) => id)).toEqual(['r']);
    await expect(kafka.enricher({ featureNames: ['wind'] }).ended).rejects.toThrow(
      /--feature heat, side \(text\), not --feature wind/,
    );
  });

  test('says which columns a first reading fixed, and counts and names those that come later or change their kind', async () => {
    const kafka = await running({ model: 'sgd', target: 'output' });
    const send = async (prefix, count, values) => {
      await kafka.send(
        'readings',
        Array.from({ length: count }, (_, i) => json({ id: prefix + i, time, values })),
      );
      await kafka.processed();
    };
    await send('stray', 1, { battery: 98 });
    await send('real', 50, { heat: 3, output: 1 });
    await send('changed', 2, { battery: 'low', wind: 4 });
    const metrics = await kafka.service.scrape();
    const count = (name, column) => valuesOf(metrics, `tripcast_${name}_values_total`, { column });
    expect([count('ignored', 'heat'), count('ignored', 'wind'), count('ignored', 'output')]).toEqual([[50], [2], []]);
    expect([count('missing', 'battery'), count('unreadable', 'battery')]).toEqual([[50], [2]]);
    for (const line of [
      /first reading fixed its columns for good: "battery".*--feature/,
      /column "heat".*--feature/,
      /column "wind"/,
      /text in "battery".*--categorical/,
    ]) {
      expect(
        kafka.log.filter((each) => line.test(each)),
        line,
      ).toHaveLength(1);
    }
  });

  test('takes the columns of most of its first readings, with the categories that it is told, and keeps them', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    await claimSettings(kafka.pipeline, { model: 'sgd', target: 'output' });
    const values = (i) => (i === 0 ? { battery: 98 } : { sensor: i % 3, heat: 3, side: i === 1 ? null : 'east' });
    await kafka.send(
      'readings',
      Array.from({ length: 51 }, (_, i) => json({ id: i, time, values: values(i) })),
    );
    kafka.enricher({ categorical: ['sensor'] });
    await eventually('the columns', async () => (await readSettings(kafka.pipeline)).features);
    expect((await readSettings(kafka.pipeline)).features).toEqual([
      { name: 'sensor', kind: 'category' },
      { name: 'heat', kind: 'number' },
      { name: 'side', kind: 'category' },
    ]);
    await wishColumns(kafka.pipeline, { features: ['heat,side'], categorical: ['sensor'] });
    await expect(wishColumns(kafka.pipeline, { categorical: ['heat'] })).rejects.toThrow(
      'set up with heat as a number',
    );
  });

  test('reports input that retention deleted unread', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    await kafka.send('trips', [trip('lost'), trip('lost too'), trip('kept')]);
    await trimBefore(kafka.pipeline.cluster, [{ topic: kafka.pipeline.topics.trips, partition: 0, offset: 2 }]);
    const enricher = kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    expect(await kafka.read('rejects')).toMatchObject([{ reason: 'lost_to_retention', offset: 0 }]);
    expect(await enricher.scrape()).toMatch(/^tripcast_records_lost_total\S* 2$/m);
    expect((await kafka.read('predictions')).map(({ id }) => id)).toEqual(['kept']);
  });

  test("rejects another producer's sequences and watermarks, and later replays go on unharmed", async () => {
    const city = await cityOf(300, { model: 'line' });
    const kafka = await kafkaPipeline(stack, onTestFinished);
    await kafka.replay(city.job(0, 150));
    const { encode, decode } = kafka.pipeline.codecs.events;
    const zeroByDefault = encode({ ...decode(Buffer.from(trip('live'))), sequence: 0 });
    const watermark = encode({ type: 'Watermark', chunk: 1_000_000, time: 0, flush: false });
    await kafka.send('trips', [zeroByDefault, watermark]);
    await kafka.replay(city.job(150, 300), { flush: true });
    kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    expect((await kafka.read('rejects')).filter(({ topic }) => topic)).toMatchObject([
      { reason: 'unknown_sequence', original: zeroByDefault },
      { reason: 'unknown_sequence', original: watermark },
    ]);
    expectSame(await kafka.read('predictions'), (await backtestOf(city.job())).predictions);
  });

  test('does not let a reading with no columns set the pipeline up', async () => {
    const kafka = await running({ model: 'sgd', target: 'output' });
    const reading = (id, values) => json({ id, time, values });
    await kafka.send('readings', [reading('empty', {}), reading('target', { output: 1 }), reading('r', { heat: 3 })]);
    await kafka.processed();
    expect((await kafka.read('rejects')).map(({ reason }) => reason)).toEqual(['no_values', 'no_values']);
    expect((await kafka.read('predictions')).map(({ id }) => id)).toEqual(['r']);
  });
});
