// Each request that a trainer gives up on is held in a proxy, and delivered once the world has moved on.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { connectRedis } from '../../../../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisMirror } from '../../../../../lib/stream/model-store/redis/redis-mirror.ts';
import { RedisModelStore } from '../../../../../lib/stream/model-store/redis/redis-model-store.ts';
import { privateServersProblem, startPrivateRedis } from '../../../../support/private-servers.ts';
import { bitsOf, versionMaker } from '../../../../support/sample-versions.ts';
import { describeUnless } from '../../../../support/tools.ts';
import { eventually } from '../../../../support/tripcast-process.ts';

/** Keeps back the first request that matches, and hangs up on its sender. `deliver` sends it on its own socket. */
async function startDelayingProxy(port, pattern) {
  const proxy = { url: '', deliver: null, copies: 0 };
  let held = null;
  const server = createServer((client) => {
    const upstream = connect(port, '127.0.0.1');
    onTestFinished(() => void upstream.destroy());
    for (const socket of [client, upstream]) socket.on('error', () => {});
    upstream.pipe(client);
    client.on('data', (bytes) => {
      if (held?.equals(bytes)) proxy.copies++;
      if (held || !pattern.test(bytes.toString('latin1'))) return void upstream.write(bytes);
      held = bytes;
      upstream.unpipe();
      client.destroy();
      proxy.deliver = async () => {
        upstream.resume().write(bytes);
        expect(String(await once(upstream, 'data'))).toMatch(/^(:[01]|\+OK)/);
      };
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(proxy, { url: `redis://127.0.0.1:${server.address().port}` });
}

const REQUESTS = [
  ['the laying of a claim', /\r\nset\r\n/],
  ['the taking of a claim', /redis.call\('DEL', KEYS\[2\]\)/],
  ["a writer's first write", /\r\nDEL\r\n/],
  ['a later write', /\r\nserving\r\n\$1\r\n2\r\n/],
];

describeUnless(await privateServersProblem(), 'requests that reach Redis late', () => {
  let [server, direct] = [];
  beforeAll(async () => {
    server = await startPrivateRedis();
    direct = await connectRedis(server.url);
  });
  afterAll(() => direct.close() ?? server.close());

  async function startTrainer(url, versions) {
    const maker = versionMaker({ weights: 64, changes: 8 });
    for (let i = 0; i < versions; i++) maker.next();
    const own = await connectRedis(url);
    const mirror = new RedisMirror(own, 'city', maker.content, { confirmLeader: async () => {} });
    onTestFinished(() => mirror.close() ?? own.close());
    return { ...maker, mirror };
  }

  /** A trainer at its second version, or on its way there, whose request is being held. */
  async function held(pattern) {
    await direct.use((redis) => redis.flushall());
    const proxy = await startDelayingProxy(server.port, pattern);
    const trainer = await startTrainer(proxy.url, 1);
    await eventually('a first write', async () => proxy.deliver || (await trainer.mirror.settled(0)));
    trainer.next();
    trainer.mirror.nudge();
    await eventually('the request', () => proxy.deliver);
    return { proxy, trainer };
  }

  /** All but the claim, which no reader looks at and which expires. */
  const contents = () =>
    direct.use(async (redis) => {
      const keys = (await redis.keys('city:*')).filter((key) => key !== 'city:claim').sort();
      return [
        await redis.hgetall('city:head'),
        ...(await Promise.all(keys.filter((key) => key !== 'city:head').map((key) => redis.dumpBuffer(key)))),
      ];
    });

  async function expectServed({ made, mirror }, version) {
    expect(await mirror.settled(20_000)).toBe(true);
    const { serving } = await new RedisModelStore(direct, 'city').serving();
    expect(bitsOf(serving)).toEqual(bitsOf(made.get(version)));
  }

  it.each(REQUESTS)('%s changes nothing after its sender has gone on, and is not sent again', async (_, pattern) => {
    const { proxy, trainer } = await held(pattern);
    trainer.next();
    await expectServed(trainer, 3);
    // It would mend any damage before the test saw it.
    trainer.mirror.close();
    const before = await contents();
    await proxy.deliver();
    expect([await contents(), proxy.copies]).toEqual([before, 0]);
  });

  it.each(REQUESTS)("%s changes nothing of a successor's", async (_, pattern) => {
    const { proxy, trainer } = await held(pattern);
    trainer.mirror.close();
    const successor = await startTrainer(server.url, 5);
    await expectServed(successor, 5);
    successor.mirror.close();
    const before = await contents();
    await proxy.deliver();
    expect(await contents()).toEqual(before);
  });

  it.each(REQUESTS)('%s brings nothing back after a flush', async (_, pattern) => {
    const { proxy, trainer } = await held(pattern);
    trainer.mirror.close();
    await direct.use((redis) => redis.flushall());
    await proxy.deliver();
    expect(await contents()).toEqual([{}]);
  });

  it.each(REQUESTS)('%s that lands just before its sender tries again is overwritten', async (_, pattern) => {
    const { proxy, trainer } = await held(pattern);
    await proxy.deliver();
    trainer.next();
    await expectServed(trainer, 3);
    expect((await new RedisModelStore(direct, 'city').versions()).map(({ version }) => version)).toEqual([1, 2, 3]);
  });
});
