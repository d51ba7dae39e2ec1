import { inspect } from 'node:util';
import { Redis } from 'ioredis';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { followModel } from '../../client/index.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisModelStore } from '../../lib/stream/model-store/redis/redis-model-store.ts';
import { cityOf, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { startPrivateRedis, startPrivateSentinel } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { eventually } from '../support/tripcast-process.ts';
import { makeCertificate, REDIS_PASSWORD } from './secured-servers.ts';

const SENTINEL_PASSWORD = 'sentinel-Sesame&+3';
const [LOGIN, SENTINEL_LOGIN] = [REDIS_PASSWORD, SENTINEL_PASSWORD].map((text) => `:${encodeURIComponent(text)}@`);
const QUERY = `?sentinelPassword=${encodeURIComponent(SENTINEL_PASSWORD)}`;
const scratch = scratchFolder();

describeWithTools(['sentinel', 'openssl'], 'Redis behind Sentinel', (tools) => {
  /** `login` is that of a URL. */
  async function ask({ port }, login, ...words) {
    const connection = new Redis(`redis://${login}127.0.0.1:${port}`);
    return connection.call(...words).finally(() => connection.disconnect());
  }
  const watching = (port) => [
    `requirepass "${SENTINEL_PASSWORD}"`,
    `sentinel monitor city 127.0.0.1 ${port} 1`,
    `sentinel auth-pass city "${REDIS_PASSWORD}"`,
    'sentinel down-after-milliseconds city 1000',
    'sentinel failover-timeout city 3000',
  ];

  describeWithStack('a failover', (stack) => {
    it.each([
      ['is killed', ({ primary }) => primary.kill()],
      [
        'is replaced while it still answers',
        ({ sentinel }) => ask(sentinel, SENTINEL_LOGIN, 'SENTINEL', 'FAILOVER', 'city'),
      ],
    ])('takes the trainer and a reader to the new primary when the old one %s', async (_, failOver) => {
      const args = ['--requirepass', REDIS_PASSWORD, '--masterauth', REDIS_PASSWORD, '--repl-diskless-sync-delay', '0'];
      const primary = await startPrivateRedis(args);
      const replica = await startPrivateRedis([...args, '--replicaof', '127.0.0.1', String(primary.port)]);
      await eventually('replication', async () => /link_status:up/.test(await ask(replica, LOGIN, 'INFO')));
      const sentinel = await startPrivateSentinel(tools.sentinel, watching(primary.port));
      onTestFinished(() => Promise.all([primary, replica, sentinel].map((server) => server.close())));
      // The first Sentinel of the list is down.
      const redisUrl = `redis+sentinel://${LOGIN}127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}/city/2${QUERY}`;
      const [live, city] = [await kafkaPipeline(stack, onTestFinished, { redisUrl }), await cityOf(1200)];
      const [trainer] = [live.trainer(), live.enricher()];
      await live.replay(city.job(0, 400));
      await live.processed();
      const warnings = [];
      const reader = await followModel({
        redis: redisUrl,
        name: live.pipeline.name,
        onWarning: (line) => warnings.push(line),
      });
      onTestFinished(reader.close);
      const versionBefore = reader.info.version;
      await eventually('the Sentinel to know the replica', async () =>
        /master-link-status,ok/.test(String(await ask(sentinel, SENTINEL_LOGIN, 'SENTINEL', 'REPLICAS', 'city'))),
      );

      await failOver({ primary, sentinel });
      await eventually('a promotion', async () => (await ask(replica, LOGIN, 'ROLE'))[0] === 'master');
      await live.replay(city.job(400, 1200));
      await live.processed();
      const newest = (await live.read('predictions')).at(-1).version;
      const promoted = await connectRedis(`redis://${LOGIN}127.0.0.1:${replica.port}/2`);
      onTestFinished(() => promoted.close());
      const modelStore = new RedisModelStore(promoted, live.pipeline.name);
      await eventually('the newest version', async () => (await modelStore.status())?.serving >= newest);
      await trainer.stop();
      const { serving: version } = await modelStore.status();
      await eventually('the reader to follow', () => reader.info.version === version);
      expect(newest).toBeGreaterThan(versionBefore);
      expect([...live.log, ...warnings].join()).not.toMatch(/Sesame/);
    });
  });

  let [sentinel, redis] = [];
  beforeAll(async () => {
    redis = await startPrivateRedis(['--requirepass', REDIS_PASSWORD]);
    sentinel = await startPrivateSentinel(tools.sentinel, [
      ...watching(redis.port),
      `sentinel monitor gone 127.0.0.1 ${await freePort()} 1`,
    ]);
    return () => Promise.all([redis.close(), sentinel.close()]);
  });

  it.each([
    [
      "no Sentinel's password",
      `redis+sentinel://${LOGIN}SENTINEL/city`,
      /Sentinel .* wants a password.*sentinelPassword/,
    ],
    ['a wrong one', `redis+sentinel://${LOGIN}SENTINEL/city?sentinelPassword=Sesame`, /Sentinel .* refused the user/],
    ["a wrong primary's password", `redis+sentinel://:Sesame@SENTINEL/city${QUERY}`, /^Redis at .* refused the user/],
    ['a wrong name', `redis+sentinel://${LOGIN}SENTINEL/town${QUERY}`, /named no primary \(ERR No such master/],
    [
      'a primary given as a Sentinel',
      `redis+sentinel://PRIMARY/city?sentinelPassword=${LOGIN.slice(1, -1)}`,
      /lists Sentinels/,
    ],
    ['a Sentinel given as a primary', `redis://${SENTINEL_LOGIN}SENTINEL`, /is a Redis Sentinel.*redis\+sentinel:/],
    [
      'a primary that is down',
      `redis+sentinel://${LOGIN}SENTINEL/gone${QUERY}`,
      /ECONNREFUSED at 127.0.0.1:\d+, which the/,
    ],
  ])('explains %s, with no secret in the error', async (_, url, message) => {
    const given = url.replace('SENTINEL', `127.0.0.1:${sentinel.port}`).replace('PRIMARY', `127.0.0.1:${redis.port}`);
    const error = await connectRedis(given).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: 9 })).not.toContain('Sesame');
  });

  it('says that no Sentinel answers, or waits for one if told to', async () => {
    const url = `redis+sentinel://${LOGIN}127.0.0.1:${sentinel.port}/city${QUERY}`;
    await sentinel.kill();
    await expect(connectRedis(url)).rejects.toThrow(/^No Redis Sentinel at 127.0.0.1:\d+\/city answers/);
    const waiting = await connectRedis(url, { waitForServer: true });
    onTestFinished(() => waiting.close());
    await sentinel.start();
    expect(await eventually('Redis', () => waiting.use((client) => client.ping()).catch(() => null))).toBe('PONG');
  });

  it('speaks TLS to both', async () => {
    const { cert, key } = await makeCertificate(tools.openssl, scratch.folder, 'redis');
    const [port, sentinelPort] = [await freePort(), await freePort()];
    const tls = (on) =>
      Object.entries({
        port: on,
        'cert-file': cert,
        'key-file': key,
        'ca-cert-file': cert,
        'auth-clients': 'no',
        replication: 'yes',
      }).map(([name, value]) => [`tls-${name}`, String(value)]);
    const servers = [
      await startPrivateRedis([
        '--requirepass',
        REDIS_PASSWORD,
        ...tls(port).flatMap(([name, value]) => [`--${name}`, value]),
      ]),
      await startPrivateSentinel(tools.sentinel, [
        ...tls(sentinelPort).map((words) => words.join(' ')),
        ...watching(port),
      ]),
    ];
    onTestFinished(() => Promise.all(servers.map((server) => server.close())));
    const url = `rediss+sentinel://${LOGIN}127.0.0.1:${sentinelPort}/city${QUERY}`;
    await expect(connectRedis(url)).rejects.toThrow(/--redis-ca/);
    const connection = await connectRedis(url, { caFile: cert });
    onTestFinished(() => connection.close());
    expect(await connection.use((client) => client.call('CLIENT', 'INFO'))).toContain(`laddr=127.0.0.1:${port} `);
  });
});
