import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadModel } from '../../client/index.ts';
import { Random } from '../../lib/base/random.ts';
import { deleteTopics } from '../../lib/stream/kafka/remove.ts';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishCommand } from '../../lib/stream/topics/publish.ts';
import { claimSettings, readSettings } from '../../lib/stream/topics/stored-settings.ts';
import { backtest } from '../../pipeline/backtest.ts';
import { setUpPipeline } from '../../pipeline/set-up-pipeline.ts';
import { Answerer } from '../../services/server/http/answerer.ts';
import { Monitor } from '../../services/server/monitor/monitor.ts';
import { followPipeline } from '../../services/server/remote/follow-pipeline.ts';
import { RemotePipeline } from '../../services/server/remote/remote-pipeline.ts';
import { NOON } from '../support/events.ts';
import { kafkaPipeline } from '../support/kafka-pipeline.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { eventually, tripcast } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const [trips, model] = [scratch.path('trips.csv'), scratch.path('city.model')];
const question = { id: 'q', time: NOON, origin: '1', destination: '3', attributes: { load: 1, drive: 'electric' } };

// An electric drive halves a trip, and the first model is not told of it.
beforeAll(async () => {
  const random = new Random(3);
  const rows = Array.from({ length: 1500 }, (_, i) => {
    const [to, electric] = [2 + random.below(3), random.below(2)];
    const seconds = Math.round((500 * to * (0.9 + 0.2 * random.next())) / (1 + electric));
    const start = new Date(NOON + i * 300_000).toISOString();
    return [
      start,
      seconds,
      1,
      45.5,
      -73.6,
      to,
      45.5 + to / 100,
      -73.6,
      random.below(3),
      ['classic', 'electric'][electric],
    ];
  });
  const header =
    'start_time,duration_sec,start_station_id,start_lat,start_lng,end_station_id,end_lat,end_lng,load,drive';
  scratch.write('trips.csv', [header, ...rows].join('\n'));
  await backtest([trips], { features: ['load'], saveModel: model });
});

async function firstAndReport(file, options) {
  let first;
  const report = await backtest([file], { ...options, onPrediction: (made) => (first ??= made.prediction) });
  return { first, ...report };
}

describe('a backtest from a model file', () => {
  test('keeps what was learned with an added feature, and learns that feature', async () => {
    const same = await firstAndReport(trips, { fromModel: model });
    const added = await firstAndReport(trips, { fromModel: model, features: ['drive'] });
    expect(added.settings.features).toEqual([
      { name: 'load', kind: 'number' },
      { name: 'drive', kind: 'category' },
    ]);
    expect(added.first).toBe(same.first);
    expect(added.scores.served.mae).toBeLessThan(0.5 * same.scores.served.mae);
  });

  test('takes another model of the family and other limits, and refuses another family', async () => {
    const changes = { model: 'sgd', maxDurationSeconds: 1800, coverage: 0.9 };
    const [warm, cold] = [
      await firstAndReport(trips, { fromModel: model, ...changes }),
      await firstAndReport(trips, changes),
    ];
    expect(warm.settings).toMatchObject(changes);
    expect(warm.first).toBeGreaterThan(
      0.9 * (await loadModel(model)).predict({ ...question, destination: '2' }).prediction,
    );
    expect(warm.first).not.toBe(cold.first);
    await expect(backtest([trips], { fromModel: model, model: 'trees' })).rejects.toThrow('Use --model sgd or blend');
    await expect(backtest([trips], { fromModel: model, categorical: ['load'] })).rejects.toThrow('load as a number');
  });

  test('of readings learns an added column', async () => {
    const random = new Random(5);
    const rows = Array.from({ length: 2000 }, () => [random.next(), random.next()]).map(([a, b]) => [
      a,
      b,
      50 + 10 * a + 20 * b,
    ]);
    const [plant, saveModel] = [scratch.path('plant.csv'), scratch.path('plant.model')];
    scratch.write('plant.csv', ['a,b,power', ...rows].join('\n'));
    const before = await backtest([plant], { target: 'power', features: ['a'], model: 'sgd', saveModel });
    const added = await firstAndReport(plant, { fromModel: saveModel, features: ['b'], model: 'blend' });
    expect(Math.abs(added.first - (60 + 10 * rows[0][0]))).toBeLessThan(3);
    expect(added.scores.served.mae).toBeLessThan(0.6 * before.scores.served.mae);
  });
});

test('predict answers for rows that are under way or have no destination, as the library does', async () => {
  const time = new Date(NOON).toISOString();
  scratch.write(
    'now.csv',
    `start_time,start_station_id,end_station_id,load,elapsed\n${time},1,3,1,1400\n${time},1,,1,\n`,
  );
  expect(await tripcast(['predict', model, scratch.path('now.csv'), '--out', scratch.path('out.jsonl')])).toMatchObject(
    { status: 0 },
  );
  const rows = readFileSync(scratch.path('out.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const loaded = await loadModel(model);
  const { prediction, remaining } = loaded.predict({ ...question, elapsed: 1400 });
  const open = loaded.predict({ ...question, destination: null });
  expect(rows).toMatchObject([
    { prediction, remaining },
    { prediction: open.prediction, remaining: null },
  ]);
});

describeWithStack('a pipeline from a model file', (stack) => {
  async function serverOf({ pipeline }) {
    const [source, stop, redis] = [
      new RemotePipeline(pipeline.name),
      new AbortController(),
      await connectRedis(stack.redis),
    ];
    const logger = { debug() {}, info() {}, warn() {}, error() {} };
    const following = followPipeline(pipeline, redis, {
      pipeline: source,
      monitor: new Monitor(),
      logger,
      signal: stop.signal,
    });
    onTestFinished(() => stop.abort() ?? following.finally(() => redis.close()));
    return source;
  }

  test('answers before its first trip, keeps a pin through a restart, and takes an added column and later zones', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const first = kafka.trainer();
    await eventually('the trainer', () => first.metrics.active);
    await setUpPipeline(kafka.pipeline, {}, model, { categorical: ['drive'] });
    const server = await serverOf(kafka);
    await eventually('an answer', () => server.serving && server.enricher);
    const answer = new Answerer(server).answer(question);
    expect(answer).toMatchObject({ version: 1, prediction: (await loadModel(model)).predict(question).prediction });
    expect(await readSettings(kafka.pipeline)).not.toHaveProperty('zones');

    await publishCommand(kafka.pipeline, { kind: 'pin', version: 1, reason: '', issuedAt: 1 });
    await eventually('the pin', async () => (await kafka.modelStore.status()).pinned);
    await first.stop();
    kafka.trainer();
    kafka.enricher({ featureNames: ['drive'] });
    await kafka.send('trips', [JSON.stringify(question)]);
    await kafka.processed();
    expect(await kafka.read('predictions')).toEqual([answer]);
    expect(await kafka.modelStore.status()).toMatchObject({ serving: 1, pinned: true });
    expect(await kafka.modelStore.versions()).toHaveLength(1);
  });

  test('fixes no setting when its start is refused', async () => {
    const { pipeline } = await kafkaPipeline(stack, onTestFinished);
    await expect(setUpPipeline(pipeline, { model: 'line' }, model)).rejects.toThrow('cannot start a line model');
    await expect(setUpPipeline(pipeline, { maxDurationSeconds: 30 }, model)).rejects.toThrow('must be below');
    expect(await readSettings(pipeline)).toEqual({});
    await claimSettings(pipeline, { features: [] });
    await expect(setUpPipeline(pipeline, { model: 'sgd' }, undefined, { features: ['drive'] })).rejects.toThrow(
      '--feature',
    );
    await expect(setUpPipeline(pipeline, {}, model)).rejects.toThrow('needs the columns load');
    expect(await readSettings(pipeline)).toEqual({ features: [] });
  });

  test('is not served once its topics were deleted and its name is used again', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const { cluster, name, topics } = kafka.pipeline;
    await setUpPipeline(kafka.pipeline, {}, model);
    const trainer = kafka.trainer();
    const running = await serverOf(kafka);
    await eventually('the model', () => running.serving);
    await trainer.stop();
    await deleteTopics(cluster, Object.values(topics));
    const options = { kafka: { brokers: stack.kafka.split(',') }, name, partitions: 2 };
    const pipeline = await eventually('the new topics', () =>
      openPipeline(options, { create: true }).catch(() => null),
    );
    onTestFinished(() => pipeline.close());
    const started = await serverOf({ pipeline });
    await eventually('the end of the old model', () => running.serving === null);
    expect([started.serving, (await kafka.modelStore.status()).serving]).toEqual([null, 1]);
    cluster.forget();
    kafka.trainer();
    await eventually('an empty store', async () => (await kafka.modelStore.status()) === null);
  });
});
