import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Redis } from 'ioredis';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { obtainRedis } from '../../infra/launcher/redis-program.ts';
import { readModelFile } from '../../lib/stream/model-store/model-file.ts';
import { privateServersProblem } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless, toolPath } from '../support/tools.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../support/tripcast-process.ts';
import {
  KAFKA_LOGIN,
  makeCertificate,
  REDIS_PASSWORD,
  startSecuredBroker,
  startSecuredRedis,
} from './secured-servers.ts';

const TRIPS = 600;
/** Every password here holds this word, which no escaping changes. */
const SECRET = /Sesame|PRIVATE KEY/;

const scratch = scratchFolder();
const openssl = toolPath('openssl');

async function problem() {
  if (openssl === null) return 'it needs openssl (apt-get install openssl).';
  const lacking = await privateServersProblem();
  if (lacking) return lacking;
  const { path, env } = await obtainRedis();
  const { stdout, stderr } = spawnSync(path, ['--tls-port', 'none'], { env, encoding: 'utf8' });
  return (
    /Bad directive/.test(stdout + stderr) && 'it needs a redis-server built with TLS (apt-get install redis-server).'
  );
}

describeUnless(await problem(), 'Kafka and Redis behind TLS and passwords', () => {
  let [server, client, broker, redis, city] = [];

  beforeAll(async () => {
    [server, client] = await Promise.all(
      ['server', 'client'].map((name) => makeCertificate(openssl, scratch.folder, name)),
    );
    [broker, redis] = await Promise.all([startSecuredBroker(server, client), startSecuredRedis(server)]);
    city = (await tripcastJson(['simulate', '--out', scratch.folder, '--trips', TRIPS, '--station-count', 10])).files;
    return () => Promise.all([broker.close(), redis.close()]);
  });

  /** Settings as variables, the way that secrets are meant to be given. */
  const access = (changes = {}) => {
    const settings = {
      KAFKA: broker.sasl,
      KAFKA_CA: server.cert,
      KAFKA_USERNAME: KAFKA_LOGIN.username,
      KAFKA_PASSWORD: KAFKA_LOGIN.password,
      REDIS: redis.tlsUrl(REDIS_PASSWORD),
      REDIS_CA: server.cert,
      ...changes,
    };
    return { env: Object.fromEntries(Object.entries(settings).map(([name, value]) => [`TRIPCAST_${name}`, value])) };
  };
  const NO_LOGIN = { KAFKA_USERNAME: '', KAFKA_PASSWORD: '' };
  const printed = [];

  it('carries a pipeline whose services sign in with PLAIN, both SCRAMs and a client certificate', async () => {
    const mutual = access({ ...NO_LOGIN, KAFKA: broker.mutual, KAFKA_CERT: client.cert, KAFKA_KEY: client.key });
    const mechanisms = { enrich: 'scram-sha-256', train: 'scram-sha-512', serve: 'plain' };
    const services = [];
    for (const [verb, KAFKA_SASL] of Object.entries(mechanisms)) {
      const port = await freePort();
      const service = startTripcast([verb, '--port', port], access({ KAFKA_SASL }));
      onTestFinished(() => service.stop('SIGKILL'));
      services.push({ service, get: (path) => fetch(`http://127.0.0.1:${port}${path}`) });
    }
    const replay = await tripcast(
      ['replay', city.trips, '--stations', city.stations, '--flush', '--port', 0],
      access(),
    );
    expect(replay.status, replay.stderr).toBe(0);
    const tail = startTripcast(['tail', '--from-beginning'], mutual);
    onTestFinished(() => tail.stop('SIGKILL'));
    await eventually('every prediction', () => tail.stdout.split('\n').length > TRIPS);
    const { origin, destination } = JSON.parse(tail.stdout.split('\n')[0]);
    await eventually('an answer', async () => (await services[2].get(`/predict?from=${origin}&to=${destination}`)).ok);

    for (const { get } of services)
      printed.push(await (await get('/metrics')).text(), await (await get('/readyz')).text());
    printed.push(await (await services[2].get('/')).text(), replay);
    for (const command of [['list'], ['show'], ['export', scratch.path('city.model')]]) {
      printed.push(await tripcast(['models', ...command], access()));
      expect(printed.at(-1).status, printed.at(-1).stderr).toBe(0);
    }
    // An outage is when a client is most tempted to print its settings.
    await Promise.all([broker.kill(), redis.kill()]);
    await Promise.all([broker.start(), redis.start()]);
    await eventually(
      'Redis to be filled again',
      async () => (await tripcast(['models', 'show'], access())).status === 0,
    );
    for (const running of [tail, ...services.map(({ service }) => service)]) {
      printed.push(await running.stop());
      expect(printed.at(-1).status, printed.at(-1).stderr).toBe(0);
    }
    expect(tail.stdout.trimEnd().split('\n')).toHaveLength(TRIPS);
  });

  it('has let no secret into a log, a metric or a page', () => {
    expect(JSON.stringify(printed)).toContain('tripcast_predictions_total');
    expect(JSON.stringify(printed)).not.toMatch(SECRET);
  });

  it('has stored no secret in Kafka, Redis or a model file', async () => {
    const reader = new Redis({ port: redis.port, host: '127.0.0.1', password: REDIS_PASSWORD });
    await reader.save().finally(() => reader.disconnect());
    const topics = join(dirname(broker.logFile), 'data');
    const segments = readdirSync(topics, { recursive: true }).filter((path) => /^tripcast\..*\.log$/.test(path));
    const files = [...segments.map((path) => join(topics, path)), join(dirname(redis.logFile), 'dump.rdb')];
    const stored = files.map((file) => readFileSync(file, 'latin1'));
    // The search would find nothing in compressed bytes, so check that text does show in both stores.
    expect([stored.slice(0, -1).join(), stored.at(-1)].map((bytes) => bytes.includes('timezone'))).toEqual([
      true,
      true,
    ]);
    expect(stored.join() + JSON.stringify(await readModelFile(scratch.path('city.model')))).not.toMatch(SECRET);
  });

  it.concurrent.each([
    ['a wrong PLAIN password', 'tail', () => ({ KAFKA_PASSWORD: 'wrong-Sesame' }), /password/i],
    [
      'a wrong SCRAM password',
      'enrich',
      () => ({ KAFKA_PASSWORD: 'wrong-Sesame', KAFKA_SASL: 'scram-sha-512' }),
      /password/i,
    ],
    ['no login', 'tail', () => NO_LOGIN, /--kafka-username/],
    ['no TLS', 'tail', () => ({ KAFKA_CA: '' }), /--kafka-tls/],
    ['a broker that is not trusted', 'tail', () => ({ KAFKA_CA: client.cert }), /--kafka-ca/],
    ['no client certificate', 'tail', () => ({ ...NO_LOGIN, KAFKA: broker.mutual }), /--kafka-cert/],
    ['a wrong Redis password', 'train', () => ({ REDIS: redis.tlsUrl('wrong-Sesame') }), /password/i],
    ['no Redis password', 'models list', () => ({ REDIS: redis.tlsUrl('') }), /password/i],
    ['a Redis that is not trusted', 'models list', () => ({ REDIS_CA: client.cert }), /--redis-ca/],
    [
      'an unescaped Redis password',
      'models list',
      () => ({ REDIS: `rediss://:${REDIS_PASSWORD}@127.0.0.1:${redis.port}` }),
      /percent/,
    ],
  ])('answers %s with the fix, and without the secret', async (_mistake, command, changes, fix) => {
    const running = startTripcast(command.split(' '), access(changes()));
    const hung = setTimeout(() => running.stop('SIGKILL'), 60_000);
    const { status, stdout, stderr } = await running.exited.finally(() => clearTimeout(hung));
    expect(status).not.toBe(0);
    expect(stderr.trimEnd().split('\n').at(-1)).toMatch(/^tripcast: /);
    expect(stderr).toMatch(fix);
    expect(stdout + stderr).not.toMatch(SECRET);
  });
});
