import { expect, onTestFinished, test, vi } from 'vitest';
import { KafkaFault } from '../../../lib/stream/kafka/faults.ts';
import { Producer } from '../../../lib/stream/kafka/producer.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';

describeWithStack('replay', (stack) => {
  const published = async (kafka) => {
    const records = await kafka.read('trips', kafka.pipeline.codecs.events);
    return records
      .filter(({ type }) => type !== 'Watermark')
      .map(({ type, sequence }) => `${type} ${sequence}`)
      .sort();
  };
  const bothEventsOf = (rows) =>
    Array.from({ length: rows }, (_, i) => [`TripStarted ${i}`, `TripEnded ${i}`])
      .flat()
      .sort();

  test('goes on after an interruption, in other chunks, and takes no other file until it has', async () => {
    const city = await cityOf(1200);
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const stop = new AbortController();
    const interrupted = kafka.replay(city.job(0, 1000, 300), { signal: stop.signal, onProgress: () => stop.abort() });
    await expect(interrupted).rejects.toMatchObject({ name: 'AbortError' });
    await expect(kafka.replay(city.job(1000, 1200))).rejects.toThrow(/rows-0-1000.csv .* is unfinished.*--name/);
    expect(await kafka.replay(city.job(0, 1000, 170))).toMatchObject({ rows: 700, stations: 0 });
    expect(await published(kafka)).toEqual(bothEventsOf(1000));
  });

  test('goes on by itself after a commit that broke off with its records written', async () => {
    const city = await cityOf(600);
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const { append } = Producer.prototype;
    const spy = vi.spyOn(Producer.prototype, 'append');
    onTestFinished(() => spy.mockRestore());
    async function breakOff(outgoing) {
      await append.call(this, outgoing);
      throw new KafkaFault('CONNECTION', 'The line went dead.');
    }
    const onProgress = vi.fn().mockImplementationOnce(() => spy.mockImplementationOnce(breakOff));
    expect(await kafka.replay(city.job(0, 600, 200), { onProgress })).toMatchObject({ rows: 600 });
    expect(kafka.log).toContain('The line went dead. Going on from the last commit.');
    expect(await published(kafka)).toEqual(bothEventsOf(600));
  });

  test('publishes nothing for a history it has had, and refuses one that begins before the pipeline has come', async () => {
    const city = await cityOf(300);
    const kafka = await kafkaPipeline(stack, onTestFinished);
    await kafka.replay(city.job(100, 300));
    expect(await kafka.replay(city.job(100, 300))).toMatchObject({ rows: 0 });
    await expect(kafka.replay(city.job(0, 100))).rejects.toThrow(
      /^rows-0-100.csv begins at .* has reached .*--name\.$/,
    );
    expect(await published(kafka)).toEqual(bothEventsOf(200));
  });

  test('doubles nothing when a second replay of the same file starts beside the first', async () => {
    const city = await cityOf(1000);
    const kafka = await kafkaPipeline(stack, onTestFinished);
    let second;
    const startSecond = () => {
      second ??= kafka.replay(city.job(0, 1000, 100));
    };
    const first = kafka.replay(city.job(0, 1000, 5), { onProgress: startSecond });
    await first.catch(({ message }) => expect(message).toMatch(/^Another replay has taken over/));
    expect((await second).rows).toBeGreaterThan(0);
    expect(await published(kafka)).toEqual(bothEventsOf(1000));
  });

  test('takes the next file although a row of the last one was dated decades ahead', async () => {
    const city = await cityOf(300, { model: 'line' });
    const { start, actual } = city.rows[149];
    city.rows[149] = { start: { ...start, time: Date.UTC(2090, 0, 1) }, actual };
    const kafka = await kafkaPipeline(stack, onTestFinished);
    await kafka.replay(city.job(0, 150));
    expect(kafka.log).toEqual([expect.stringMatching(/^One row starts over a week after the rest/)]);
    await expect(kafka.replay(city.job(100, 140))).rejects.toThrow(/has reached/);
    await kafka.replay(city.job(150, 300), { flush: true });
    kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    const ids = city.rows.map((row) => row.start.id);
    expect((await kafka.read('predictions')).map(({ id }) => id)).toEqual(ids);
    expect((await kafka.read('outcomes')).length).toBeGreaterThan(280);
  });
});
