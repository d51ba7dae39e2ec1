import { ConfigResourceTypes } from 'kafkajs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connect, followModel } from '../../client/index.ts';
import { PipelineRoutes } from '../../lib/batch/routes/pipeline-routes.ts';
import { offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import { checkBacklog } from '../../lib/stream/topics/backlog.ts';
import { untilCaughtUp } from '../../lib/stream/topics/catch-up.ts';
import { lineOf } from '../../lib/stream/topics/check-topics.ts';
import { waitUntilProcessed } from '../../lib/stream/topics/lag.ts';
import { USER_NAMES } from '../../lib/stream/topics/service-rights.ts';
import { administered } from '../lib/stream/topics/administered.ts';
import { privateServersProblem, startPrivateRedis } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless, describeWithTools } from '../support/tools.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../support/tripcast-process.ts';
import { applyPlan, grant, PASSWORD, startManagedBroker } from './managed-cluster.ts';

const scratch = scratchFolder();
const USERS = [...USER_NAMES.map((part) => `city-${part}`), 'released', 'reader', 'listener'];
const REDIS_READER = '--user reader on >sesame ~* &* +@read +@connection +@transaction +subscribe +info'.split(' ');
const onPrefix = (resourceType, name, ...operations) => ({
  resourceType,
  pattern: 'prefixed',
  names: [`${name}.`],
  operations,
});

describeUnless(await privateServersProblem(), "on someone else's cluster", () => {
  describeWithTools(['javac'], 'with a policy and ACLs', ({ javac }) => {
    let [broker, redis] = [];

    beforeAll(async () => {
      [broker, redis] = await Promise.all([
        startManagedBroker(javac, scratch.folder, USERS),
        startPrivateRedis(REDIS_READER),
      ]);
    });
    afterAll(() => Promise.all([broker?.close(), redis?.close()]));

    const kafkaOf = (username) => ({
      brokers: [broker.sasl],
      sasl: { mechanism: 'plain', username, password: PASSWORD },
    });
    const as = (user, name, url = redis.url) => [
      ...['--kafka', broker.sasl, '--kafka-username', user, '--kafka-password', PASSWORD],
      ...['--name', name, '--redis', url],
    ];

    async function start(...words) {
      const service = startTripcast([...words.flat(), '--port', 0]);
      onTestFinished(() => service.stop('SIGKILL'));
      const [url] = await eventually(words[0], () => {
        if (service.child.exitCode !== null) throw new Error(service.stderr);
        return /http:\/\/127\.0\.0\.1:\d+/.exec(service.stdout + service.stderr);
      });
      return Object.assign(service, { url, get: async (path) => (await fetch(url + path)).json() });
    }

    async function configOf(admin, name, configNames) {
      const { resources } = await admin.describeConfigs({
        resources: [{ type: ConfigResourceTypes.TOPIC, name, configNames }],
      });
      return Object.fromEntries(resources[0].configEntries.map((entry) => [entry.configName, entry.configValue]));
    }

    describe('creating topics', () => {
      const SETTINGS = ['segment.bytes', 'retention.ms'];

      test('takes larger segments where small ones are refused, and quotes the broker', async () => {
        const { admin, open } = await administered(broker.address, 'confluent');
        const { findings } = await open({ partitions: 1 });
        expect(await configOf(admin, 'confluent.journal', SETTINGS)).toEqual({
          'segment.bytes': '52428800',
          'retention.ms': '-1',
        });
        expect(findings.map(({ severity }) => severity)).toEqual(['note', 'note']);
        expect(findings[0].text).toContain("Config property 'segment.bytes' with value '4194304' is lower than");
      });

      test('does without the settings that cannot be set, though the broker names none', async () => {
        const { admin, open } = await administered(broker.address, 'serverless');
        expect((await open({ partitions: 1 })).findings.map(({ severity }) => severity)).toEqual(['note']);
        expect(await configOf(admin, 'serverless.journal', SETTINGS)).toEqual({
          'segment.bytes': '1073741824',
          'retention.ms': '-1',
        });
      });

      test('never does without keeping records, and gives the reason of the broker', async () => {
        const { admin, open } = await administered(broker.address, 'thrifty');
        await expect(open()).rejects.toThrow(/topic thrifty.settings .* "retention.ms must be 30 days or less here."/);
        expect(await admin.listTopics()).not.toContain('thrifty.settings');
      });
    });

    describe('rights', () => {
      test('those of the plan suffice for every part', async () => {
        const { admin, open } = await administered(broker.address, 'city');
        const plan = await tripcast([
          'pipeline',
          'plan',
          '--name',
          'city',
          '--partitions',
          2,
          '--replication',
          1,
          '--topic',
          'rides',
        ]);
        await applyPlan(admin, plan.stdout);
        await admin.createTopics({ topics: [{ topic: 'rides' }], waitForLeaders: false });
        await tripcastJson(['simulate', '--out', scratch.path('city'), '--trips', 1500, '--station-count', 12]);
        const own = (part, url) => as(`city-${part}`, 'city', url);
        const services = await Promise.all([
          start('enrich', own('enrich')),
          start('train', own('train'), '--snapshot-interval', 200),
          start('serve', own('serve', redis.url.replace('//', '//reader:sesame@'))),
          start('ingest', own('ingest'), '--topic', 'rides', '--from-beginning'),
        ]);
        const replay = ['replay', scratch.path('city'), '--flush', '--port', 0, ...own('replay')];
        expect((await tripcastJson(replay)).rows).toBe(1500);
        const pipeline = await open({}, { create: false });
        await waitUntilProcessed(pipeline, AbortSignal.timeout(60_000));
        const server = services[2];
        const { places, periods } = await eventually('the dashboard', async () => {
          const state = await server.get('/dashboard.json');
          return state.outcomes > 1000 && state.lag && state.places.length > 0 && state;
        });

        const feed = await connect({ kafka: kafkaOf('city-publish'), name: 'city' });
        onTestFinished(() => feed.close());
        await feed.publishTables({ stations: [{ id: 'new', name: 'New', latitude: 45.5, longitude: -73.6 }] });
        const journal = [{ topic: 'city.journal', partition: 0 }];
        let live = 0;
        await eventually('the trainer to trim its journal', async () => {
          const trip = { time: periods.whole.at(-1).time + 3_600_000, origin: places[0].id, destination: 'new' };
          await feed.publish(Array.from({ length: 200 }, () => ({ ...trip, id: `live-${live++}` })));
          await waitUntilProcessed(pipeline, AbortSignal.timeout(60_000));
          return (await offsetsOf(pipeline.cluster, journal, 'first'))[0].offset > 0;
        });
        const ride = { id: `live-${live++}`, started_at: periods.whole.at(-1).time, start_station: places[0].id };
        await pipeline.publisher.publish([
          { topic: 'city.trips', partition: 0, records: [{ key: null, value: null }] },
          { topic: 'rides', partition: 0, records: [{ key: null, value: Buffer.from(JSON.stringify(ride)) }] },
        ]);
        await untilCaughtUp(pipeline, 'ingest', { firstMs: 50, longestMs: 200 });
        await waitUntilProcessed(pipeline, AbortSignal.timeout(60_000));

        const [tail, ...results] = await Promise.all([
          tripcast(['tail', '--from-beginning', '--idle-exit', 0.5, ...own('tail')]),
          tripcast(['models', 'rollback', ...own('operate')]),
          tripcast(['models', 'export', scratch.path('city.model'), ...own('operate')]),
          tripcast(['pipeline', 'check', ...own('operate')]),
          tripcast(['pipeline', 'check', '--rights-of', 'train', '--topic', 'rides', ...own('train')]),
        ]);
        expect(tail.stdout.trimEnd().split('\n')).toHaveLength(1500 + live);
        for (const result of results) expect(result).toMatchObject({ status: 0, stderr: '' });
        expect((await server.get(`/predict?from=${places[0].id}&to=${places[1].id}`)).prediction).toBeGreaterThan(0);
        const model = await followModel({ redis: redis.url, kafka: kafkaOf('city-serve'), name: 'city' });
        onTestFinished(() => model.close());
        expect(model.predict({ origin: places[0].id, destination: places[1].id }).routeMetres).toBeGreaterThan(0);
        const routes = await PipelineRoutes.open({ kafka: kafkaOf('city-operate'), name: 'city' });
        onTestFinished(() => routes.close());
        const { origin, destination } = (await routes.pairs()).find((pair) => pair.destination === 'new');
        expect(await routes.publish([{ origin, destination, metres: 900, seconds: 300, validFrom: 0 }])).toBe(1);
        for (const { status, stderr } of await Promise.all(services.map(({ stop }) => stop()))) {
          expect([status, stderr.match(/.*"level":"(warn|error)".*/g)]).toEqual([0, null]);
        }
      });

      test('pipeline check names each one that a user lacks', async () => {
        const checkAs = (user, part) => tripcast(['pipeline', 'check', '--rights-of', part, ...as(user, 'city')]);
        const [check, reverse] = await Promise.all([checkAs('city-enrich', 'train'), checkAs('city-train', 'enrich')]);
        expect(reverse.stdout).toMatch(/city.trips, .*group city.enricher: this user lacks the right Read/);
        expect(check.status).toBe(1);
        expect(check.stdout).toMatch(/city.examples, .*city.snapshots: this user lacks the right Read/);
        expect(check.stdout).toMatch(/city.predictions, .*transactional-id city.snapshots: .* the right Write/);
        expect(check.stdout).toMatch(/city.journal, city.snapshots: this user lacks the right Delete/);
        expect(check.stdout).not.toMatch(/city.settings|city.rejects/);
      });

      test('a read-only server waits for its pipeline, which a user without DescribeConfigs runs with a warning', async () => {
        const { admin } = await administered(broker.address, 'old');
        await grant(admin, 'reader', [onPrefix('topic', 'old', 'Read')]);
        await grant(admin, 'released', [
          onPrefix('topic', 'old', 'Read', 'Write', 'Create', 'Delete', 'Describe'),
          onPrefix('group', 'old', 'Read'),
          onPrefix('transactional-id', 'old', 'Write'),
        ]);
        const server = await start('serve', as('reader', 'old'));
        await eventually('its word', () => server.stderr.includes('Waiting for pipeline'));
        const words = ['run', scratch.path('city'), '--exit', '--speed', 'max', '--partitions', 1, '--port', 0];
        const run = await tripcast([...words, ...as('released', 'old')]);
        expect(run.status, run.stderr).toBe(0);
        expect(run.stderr.match(/lacks the right DescribeConfigs/g)).toHaveLength(1);
        await eventually('readiness', async () => (await server.get('/readyz')).ok);
        await eventually('its word on lag', () => server.stderr.includes('The dashboard shows no lag'));
        expect(await server.get('/dashboard.json')).toMatchObject({ lag: null, problems: [] });
      });

      test('more result partitions need Alter, and watching for a missing trainer needs Describe on its group', async () => {
        const { open } = await administered(broker.address, 'old');
        await expect(open({ kafka: kafkaOf('released'), resultPartitions: 2 })).rejects.toThrow(
          'the right Alter on the topic old.predictions. Grant it, or have an admin raise its partitions to 2.',
        );
        const { findings } = await checkBacklog(await open({ kafka: kafkaOf('reader') }, { create: false }));
        expect(findings).toMatchObject([
          { severity: 'note', text: expect.stringContaining('on the group old.trainer') },
        ]);
      });

      test('the library reads predictions with the right to read that topic alone', async () => {
        const { admin } = await administered(broker.address, 'old');
        await grant(admin, 'listener', [{ ...onPrefix('topic', 'old', 'Read'), names: ['old.predictions'] }]);
        const open = () => connect({ kafka: kafkaOf('listener'), name: 'old' });
        const connection = await eventually('the right to hold', () => open().catch(() => null));
        onTestFinished(() => connection.close());
        expect((await connection.predictions({ from: 'beginning' }).next()).value.prediction).toBeGreaterThan(0);
      });

      test('a refused reader or producer is told the resource and the right', async () => {
        const connection = async (user) => {
          const opened = await connect({ kafka: kafkaOf(user), name: 'city' });
          onTestFinished(() => opened.close());
          return opened;
        };
        const [operator, reader] = [await connection('city-operate'), await connection('city-tail')];
        const trip = { id: 'a', time: 1714552200, origin: '1', destination: '2' };
        await expect(operator.publish(trip)).rejects.toThrow('the right Write on the topic city.trips');
        await expect(reader.publish(trip)).rejects.toThrow('the right Describe on the topic city.trips');
        await expect((await connection('city-serve')).publish(trip)).rejects.toThrow('Write on the topic city.trips');
        await expect(reader.outcomes({ group: 'mine' }).next()).rejects.toThrow('the right Read on the group mine');
        await expect(operator.outcomes().next()).rejects.toThrow('the right Read on the topic city.outcomes');
      });

      test('a refused command stops with the resource and the right', async () => {
        const { admin } = await administered(broker.address, 'city');
        await grant(admin, 'city-operate', [
          onPrefix('topic', 'city', 'Read', 'Write'),
          onPrefix('group', 'city', 'Read'),
        ]);
        const results = await Promise.all([
          tripcast(['enrich', '--port', 0, ...as('city-train', 'city')]),
          tripcast(['enrich', '--port', 0, ...as('city-operate', 'city')]),
          tripcast(['pipeline', 'delete', '--yes', ...as('city-operate', 'city')]),
        ]);
        expect(
          results.map(({ status, stderr }) => [status, /lacks the right (.*?)( \(|\. )/.exec(stderr)?.[1]]),
        ).toEqual([
          [1, 'Read on the group city.enricher'],
          [1, 'Write on the transactional id city.enricher.all'],
          [1, 'Delete on the group city.enricher'],
        ]);
      });

      test('a refused start names the topics and the right', async () => {
        const { admin, open } = await administered(broker.address, 'absent');
        const opening = (user) => open({ kafka: kafkaOf(user) }).catch(({ message }) => message);
        expect(await opening('reader')).toMatch(/the right Describe on the topics absent.schemas, /);
        await grant(admin, 'reader', [onPrefix('topic', 'absent', 'Read')]);
        await eventually('Create', async () =>
          /right Create on the topics .*absent.trips/.test(await opening('reader')),
        );
      });
    });

    // Last, as it leaves a broker down.
    test('topics get a copy for a broker that is restarting, and a topic with too few is reported', async () => {
      const second = await broker.addBroker();
      onTestFinished(() => second.close());
      const { admin, open } = await administered(broker.address, 'restart');
      const brokersUp = (count) =>
        eventually('brokers', async () => (await admin.describeCluster()).brokers.length === count);
      await brokersUp(2);
      const { findings } = await open({ name: 'confluent' });
      expect(findings.map(lineOf)).toEqual([expect.stringContaining('replication factor is 1 where it should be 2')]);
      expect((await open({ name: 'confluent', replication: 1 })).findings).toEqual([]);
      await second.kill('SIGTERM');
      await brokersUp(1);
      await open({ partitions: 1 });
      const { topics } = await admin.fetchTopicMetadata({ topics: ['restart.trips', 'restart.journal'] });
      expect(topics.map(({ partitions }) => partitions[0].replicas.toSorted())).toEqual([
        [1, 2],
        [1, 2],
      ]);
    });
  });
});
