// The library, the examples and the models commands, as a user meets them: beside a real enricher and trainer.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connect, followModel, loadModel } from '../../client/index.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const city = new SimulatedCity({ seed: 3, trips: 400, stations: 12 });
const trips = [];
for await (const rows of city.history().rows({ firstSequence: 0, ids: true })) trips.push(...rows);

describeWithStack('a running pipeline', (stack) => {
  const name = stack.pipeline();
  const access = { kafka: stack.kafka, redis: stack.redis, name };
  const models = (...args) => ['models', ...args, ...stack.flags(name)];
  const onlyRedis = (...args) => ['models', ...args, '--redis', stack.redis, '--name', name];
  const seen = new Map();
  const started = [];
  let connection = null;
  let trainer = null;
  let model = null;
  let ridden = 0;

  /** Publishes the next trips, and gives the prediction of the last. */
  async function ride(count) {
    const rows = trips.slice(ridden, ridden + count);
    ridden += count;
    const endOf = ({ start: { id, time }, actual }) => ({ type: 'TripEnded', id, time, durationSeconds: actual });
    await connection.publish(rows.flatMap((row) => [row.start, endOf(row)]));
    return eventually('a prediction', () => seen.get(rows.at(-1).start.id));
  }

  function startExample(program, ...args) {
    const env = { ...process.env, TRIPCAST_KAFKA: stack.kafka, TRIPCAST_NAME: name };
    const child = spawn(program, args, { cwd: packageFile('.'), env, stdio: ['ignore', 'pipe', 'inherit'] });
    const example = { child, stdout: '', exited: once(child, 'close').then(([status]) => status) };
    child.stdout.on('data', (text) => (example.stdout += text));
    started.push(example);
    return example;
  }

  beforeAll(async () => {
    const flags = [...stack.flags(name), '--port', 0, '--partitions', 1];
    trainer = startTripcast(['train', '--model', 'sgd', ...flags]);
    started.push(trainer, startTripcast(['enrich', '--timezone', 'America/Montreal', ...flags]));
    await eventually('the topics', async () => started.every(({ stderr }) => /http:/.test(stderr)));
    connection = await eventually('the topics', () => connect({ ...access, create: true }).catch(() => null));
    await connection.publishTables(city.reference);
    void (async () => {
      for await (const prediction of connection.predictions({ from: 'beginning' })) seen.set(prediction.id, prediction);
    })();
    await ride(200);
    model = await followModel(access);
  });
  afterAll(async () => {
    for (const { child } of started) child.kill('SIGKILL');
    await Promise.all([connection?.close(), model?.close()]);
  });

  describe('a followed model', () => {
    it('reproduces every prediction on the topic from the version that it names', async () => {
      const newest = Math.max(...[...seen.values()].map(({ version }) => version));
      await eventually('the newest version', () => model.info.version >= newest);
      expect(newest).toBeGreaterThan(5);
      for (const { start } of trips.slice(0, 200)) {
        const published = seen.get(start.id);
        expect((await model.at(published.version)).predict(start)).toEqual(published);
      }
    });

    it('warns of an unknown station, and refuses a question with no origin', () => {
      const { origin } = trips[0].start;
      expect(model.predict({ origin, destination: 'nowhere' }).warnings).toEqual([
        expect.stringMatching(/not a known/),
      ]);
      expect(model.predict({ origin })).toMatchObject({ openDestination: true, destination: '' });
      expect(model.predict({ origin, elapsed: 3000 }).remaining).toBeGreaterThan(0);
      expect(() => model.predict({ destination: origin })).toThrow(
        expect.objectContaining({ name: 'TripcastError', code: 'input' }),
      );
    });

    it('gives up on a pipeline with no version', async () => {
      await expect(followModel({ redis: stack.redis, name: 'none', waitSeconds: 0 })).rejects.toThrow(/no version of/);
    });
  });

  describe('the models commands', () => {
    it('pin a version, roll back from it and unpin, each with effect on the next prediction', async () => {
      const pinned = await tripcastJson(models('pin', 4, '--reason', 'road works'));
      expect([pinned.applied, pinned.serving, (await ride(50)).version]).toEqual([true, 4, 4]);
      await eventually('the follower', () => model.info.version === 4);
      expect((await tripcast(models('rollback'))).stdout).toMatch(/^Rolled back from version 4. Version 3 serves/);
      expect((await ride(50)).version).toBe(3);
      const { serving } = await tripcastJson(models('unpin'));
      expect(serving).toBeGreaterThan(5);
      expect((await ride(1)).version).toBeGreaterThanOrEqual(serving);
    });

    it('roll back to the version that served at a time, and say why where none did', async () => {
      const { versions } = await tripcastJson(onlyRedis('list'));
      const { time, version } = versions.filter(
        (one, i) => one.status === 'served' && versions[i + 1]?.time > one.time,
      )[1];
      const to = (moment) => tripcast(models('rollback', '--to', moment));
      const [early, late, vague] = await Promise.all(['2001-01-01', '2099-01-01', 'noon'].map(to));
      expect(early.stderr).toMatch(/No retained version served at or before 2001-01-01.*The oldest is version 1,/);
      expect(late.stderr).toMatch(/is after the newest version/);
      expect(vague.stderr).toMatch(/--to.*a time such as/);
      const exact = await to(new Date(time).toISOString());
      expect([exact.stdout, exact.stderr]).toEqual([expect.stringContaining(`Version ${version} serves until`), '']);
      await tripcast(models('unpin'));
    });

    it('list the versions and the log, from Redis alone', async () => {
      const { stdout } = await tripcast(onlyRedis('list'));
      expect(stdout).toMatch(/^\d+ +\* serving +\d{4}-/m);
      expect(stdout).toMatch(/^pin .*Z +4 +road works\nrollback .*Z +3\nunpin /m);
    });

    it('export a version that predicts as it did, and show it from the file as from Redis', async () => {
      const { start } = trips[150];
      const published = seen.get(start.id);
      const file = scratch.path('city.model');
      const [exported, stored] = await Promise.all([
        tripcastJson(models('export', file, published.version)),
        tripcastJson(onlyRedis('show', published.version)),
      ]);
      expect(exported.reference.stations).toBe(12);
      expect((await loadModel(file)).predict(start)).toEqual(published);
      const { stdout } = await tripcast(['models', 'show', file]);
      expect(stdout).toContain(`Version ${published.version} of sgd`);
      expect(stdout).toContain(stored.strongest[0].feature);
    });

    it('name the pipelines that Redis has, given one that it lacks', async () => {
      const { status, stderr } = await tripcast(['models', 'list', '--redis', stack.redis, '--name', `${name}-x`]);
      expect([status, stderr]).toEqual([1, expect.stringMatching(new RegExp(`-x"\\. It has .*"${name}"`))]);
    });

    it('refuse a version that does not exist, and an operand that is none', async () => {
      const [absent, word] = await Promise.all([tripcast(models('pin', 99_999)), tripcast(models('pin', 'best'))]);
      expect([absent.status, absent.stderr]).toEqual([1, expect.stringMatching(/no version 99999: the newest is \d+/)]);
      expect([word.status, word.stderr]).toEqual([2, expect.stringContaining('"best" is not a version number')]);
    });
  });

  describeWithTools(['python'], 'the examples', ({ python }) => {
    it("publish a trip, which both consumers print with the topic's numbers before they stop cleanly", async () => {
      const node = [process.execPath, '--import', 'tsx'];
      const consumers = [startExample(...node, 'examples/consumer.ts'), startExample(python, 'examples/consumer.py')];
      const producer = startExample(...node, 'examples/producer.ts');
      expect(await producer.exited).toBe(0);
      const id = producer.stdout.trim().split(' ').at(-1);
      await eventually('the trip', () => seen.has(id) && consumers.every(({ stdout }) => stdout.includes(id)));
      for (const { child } of consumers) child.kill('SIGINT');
      expect(await Promise.all(consumers.map(({ exited }) => exited))).toEqual([0, 0]);
      const [typed, json] = consumers.map(({ stdout }) => stdout.split('\n').find((line) => line.includes(id)));
      expect(typed).toContain(`${id}: ${Math.round(seen.get(id).prediction)} (`);
      expect({ ...JSON.parse(json), time: Date.parse(JSON.parse(json).time) }).toEqual(seen.get(id));
    });
  });

  describe('with the trainer stopped', () => {
    it('a pin says that it is only queued', async () => {
      await trainer.stop();
      const { status, stderr } = await tripcast(models('pin', 2, '--wait', 0.2));
      expect([status, stderr]).toEqual([1, expect.stringMatching(/No trainer answered in 0.2 s. The pin is queued/)]);
    });
  });
});
