import { expect, onTestFinished, test } from 'vitest';
import { connect, loadModel } from '../../client/index.ts';
import { claimSettings, readSettings } from '../../lib/stream/topics/stored-settings.ts';
import { wishColumns } from '../../lib/stream/topics/wished-columns.ts';
import { backtest } from '../../pipeline/backtest.ts';
import { openReplayJob } from '../../pipeline/kafka-replay.ts';
import { csvOf } from '../lib/batch/fitting/fit-files.ts';
import { scratchTopic } from '../lib/stream/kafka/scratch-topic.ts';
import { MINUTE, NOON } from '../support/events.ts';
import { expectSame, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';

const { path, write } = scratchFolder();
const timeOf = (trip) => NOON + 20 * MINUTE * trip;
const rows = Array.from({ length: 300 }, (_, i) => [
  ...[`t${i}`, new Date(timeOf(i)).toISOString(), 'a', 'b', 400 + 300 * (i % 3)],
  ...[`secret-${i % 3}`, 1971 + (i % 3)],
]);
const file = write(
  'trips.csv',
  csvOf('ride_id,started_at,from_station,to_station,duration_sec,user_id,birth_year', rows),
);
const OPTIONS = { features: ['user_id', 'birth_year'], model: 'sgd' };
const HASH = expect.stringMatching(/^hash1:[0-9a-f]{8}$/);
const TEXT = { decode: (bytes) => String(bytes) };
const live = (id, user) => ({
  ...{ type: 'TripStarted', id, time: timeOf(301), origin: 'a', destination: 'b' },
  attributes: { user_id: `secret-${user}`, birth_year: 1971 + user },
});

describeWithStack('personal columns', (stack) => {
  async function publish({ pipeline }, events) {
    const connection = await connect({ kafka: stack.kafka, name: pipeline.name });
    await connection.publish(events).finally(() => connection.close());
  }

  async function replayed(fixed = {}) {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    await claimSettings(kafka.pipeline, fixed);
    const job = await openReplayJob(kafka.pipeline, [file], OPTIONS);
    await kafka.replay(job, { flush: true }).finally(() => job.history.close());
    return { ...kafka, trips: () => kafka.read('trips', kafka.pipeline.codecs.events) };
  }

  test('reach no topic as they are, and give the same numbers replayed, published, sent raw and asked', async () => {
    const kafka = await replayed();
    await publish(kafka, [live('quick', 0), live('slow', 2)]);
    const starts = (await kafka.trips()).filter(({ type }) => type === 'TripStarted');
    expect(starts.map(({ attributes }) => attributes)).toEqual(
      new Array(302).fill({ user_id: HASH, birth_year: HASH }),
    );
    const broken = '{"id": "x", "attributes": {"user_id": secret-1}}';
    await kafka.send('trips', [JSON.stringify(live('raw', 2)), broken]);
    kafka.enricher();
    const trainer = kafka.trainer();
    await kafka.processed();
    await trainer.stop();

    const expected = [];
    await backtest([file], { ...OPTIONS, saveModel: path('m.model'), onPrediction: (each) => expected.push(each) });
    const predictions = await kafka.read('predictions');
    expectSame(predictions.slice(0, 300), expected);
    const { quick, slow, raw } = Object.fromEntries(predictions.map(({ id, prediction }) => [id, prediction]));
    expect([raw, slow > quick + 100]).toEqual([slow, true]);
    const model = await loadModel(path('m.model'));
    const asked = (attributes) => model.predict({ ...live('q', 2), attributes }).prediction;
    expect(asked(live('q', 2).attributes)).toBe(asked(starts[2].attributes));

    expect(await kafka.read('rejects')).toMatchObject([{ reason: 'malformed_json', original: null }]);
    const others = Object.keys(kafka.pipeline.topics).filter((role) => role !== 'trips');
    const stored = await Promise.all(others.map((role) => kafka.read(role, TEXT)));
    expect([...stored.flat(), ...kafka.log].filter((text) => text.includes('secret'))).toEqual([]);
  });

  test('stay numbers in a pipeline that an earlier release set up so', async () => {
    const features = [
      { name: 'user_id', kind: 'category' },
      { name: 'birth_year', kind: 'number' },
    ];
    const kafka = await replayed({ features });
    await publish(kafka, live('later', 0));
    const trips = await kafka.trips();
    for (const { attributes } of [trips[0], trips.at(-1)])
      expect(attributes).toEqual({ user_id: HASH, birth_year: 1971 });
  });

  test('are hashed by ingest before the columns are fixed, and are not copied to rejects', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const feed = await scratchTopic(stack, 1);
    const unlock = { event: 'unlock', ride_id: 'r', at: NOON, station_id: 'a' };
    const user = { id: 'secret-1', birth_year: 1971 };
    const values = [
      { ...unlock, user },
      ...[{ user }, { rider: 'member' }].map((who) => ({ ...unlock, ...who, at: '?' })),
    ];
    await feed.publish(values.map((value) => ({ key: null, value: Buffer.from(JSON.stringify(value)) })));
    await kafka.ingest([feed.topic]);
    await kafka.ingested();
    expect(await kafka.read('trips', kafka.pipeline.codecs.events)).toMatchObject([
      { attributes: { 'user.id': HASH, 'user.birth_year': HASH } },
    ]);
    expect(await kafka.read('rejects')).toMatchObject([
      { offset: 1, original: null, detail: expect.stringContaining('may be personal') },
      { offset: 2, original: Buffer.from(JSON.stringify(values[2])) },
    ]);
    await wishColumns(kafka.pipeline, { features: ['user.birth_year'] });
    kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    expect((await readSettings(kafka.pipeline)).features).toEqual([{ name: 'user.birth_year', kind: 'category' }]);
  });
});
