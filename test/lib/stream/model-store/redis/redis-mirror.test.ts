import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { connectRedis } from '../../../../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisFence } from '../../../../../lib/stream/model-store/redis/redis-fence.ts';
import { keysOf } from '../../../../../lib/stream/model-store/redis/redis-layout.ts';
import { RedisMirror } from '../../../../../lib/stream/model-store/redis/redis-mirror.ts';
import { RedisModelStore } from '../../../../../lib/stream/model-store/redis/redis-model-store.ts';
import { privateServersProblem, startPrivateRedis } from '../../../../support/private-servers.ts';
import { evaluation, notice } from '../../../../support/sample-records.ts';
import { bitsOf, versionMaker } from '../../../../support/sample-versions.ts';
import { describeUnless } from '../../../../support/tools.ts';
import { eventually } from '../../../../support/tripcast-process.ts';

describeUnless(await privateServersProblem(), 'the Redis copy', () => {
  let server = null;
  let connection = null;
  let modelStore = null;
  const opened = [];
  const call = (...words) => connection.use((redis) => redis.call(...words));
  const serving = async () => (await modelStore.status().catch(() => null))?.serving;

  /** A trainer with `versions` versions, which leads for as long as `lead` does not throw. */
  async function startTrainer(versions, options = {}, lead = async () => {}) {
    const maker = versionMaker(options);
    for (let i = 0; i < versions; i++) maker.next();
    const troubles = [];
    const own = await connectRedis(server.url);
    const mirror = new RedisMirror(own, 'city', maker.content, {
      confirmLeader: lead,
      onTrouble: (error) => troubles.push(error?.message ?? null),
    });
    opened.push(mirror, own);
    return { ...maker, mirror, troubles };
  }

  beforeAll(async () => {
    server = await startPrivateRedis();
    connection = await connectRedis(server.url);
    modelStore = new RedisModelStore(connection, 'city');
  });
  afterEach(async () => {
    for (const thing of opened.splice(0)) thing.close();
    await call('FLUSHALL');
  });
  afterAll(async () => {
    connection.close();
    await server.close();
  });

  it('holds exactly the retained versions, the logs and the settings', async () => {
    const { content, made, next, mirror } = await startTrainer(3, { retention: { versions: 5, bytes: 1e9 } });
    for (let i = 0; i < 150; i++) {
      next();
      if (i % 40 === 0) await mirror.settled(5000);
    }
    content.addEvaluation(evaluation);
    content.addNotice({ ...notice, version: 150 });
    expect(await mirror.settled(5000)).toBe(true);
    expect(await modelStore.status()).toMatchObject({ settings: content.settings, serving: 150, pinned: true });
    expect((await modelStore.versions()).map(({ version }) => version)).toEqual([149, 150, 151, 152, 153]);
    expect((await modelStore.versions(150, 2)).map(({ version }) => version)).toEqual([152, 153]);
    for (const n of [149, 153, 150]) expect(bitsOf(await modelStore.load(n))).toEqual(bitsOf(made.get(n)));
    expect(await modelStore.load(148)).toBeNull();
    expect([await modelStore.evaluations(), await modelStore.notices()]).toEqual([[evaluation], content.notices]);
    expect(await call('HLEN', 'city:parts')).toBe(content.store.parts.size);
  });

  it.each([['FLUSHALL'], ['DEL city:parts'], ['DEL city:versions']])('is filled again after %s', async (command) => {
    const { made, mirror } = await startTrainer(4, { weights: 2 ** 18, changes: 2 ** 18 });
    await mirror.settled(5000);
    await call(...command.split(' '));
    await eventually('a refill', async () => (await call('EXISTS', 'city:parts', 'city:versions')) === 2);
    await mirror.settled(5000);
    expect(bitsOf(await new RedisModelStore(connection, 'city').load(4))).toEqual(bitsOf(made.get(4)));
  });

  it('reports an outage once, catches up after it, and a follower carries on', async () => {
    const { next, made, mirror, troubles } = await startTrainer(1);
    const stop = new AbortController();
    const seen = new Map();
    const onUpdate = ({ serving }) => void seen.set(serving.info.version, bitsOf(serving));
    const following = modelStore.follow({ signal: stop.signal, onUpdate });
    await eventually('the first version', () => seen.has(1));
    await server.kill();
    next();
    expect(await mirror.settled(1200)).toBe(false);
    await server.start();
    expect(await eventually('the second version', () => seen.get(2))).toEqual(bitsOf(made.get(2)));
    await eventually('the all-clear', () => troubles.length > 1);
    expect(troubles).toEqual([expect.stringMatching(/^Redis at 127.0.0.1:\d+ does not answer/), null]);
    stop.abort();
    await following;
  });

  it('drops a write that was on its way when a successor claimed, or when Redis was flushed', async () => {
    const claim = () => RedisFence.claim(connection, keysOf('city'), async () => {});
    const [old, successor] = [await claim(), await claim()];
    const write = (fence, text) => fence.write([['SET', 'notices', text]]);
    expect([await write(successor, 'new'), await write(old, 'old')]).toEqual([true, false]);
    expect(await call('GET', 'city:notices')).toBe('new');
    await call('FLUSHALL');
    expect([await write(successor, 'new'), await call('DBSIZE')]).toEqual([false, 0]);
  });

  it('takes nothing from a replaced trainer, not even after a flush', async () => {
    let replaced = false;
    const old = await startTrainer(2, {}, async () => {
      if (replaced) throw new Error('replaced');
    });
    await old.mirror.settled(5000);
    replaced = true;
    const successor = await startTrainer(5);
    await successor.mirror.settled(5000);
    successor.mirror.close();
    old.next();
    expect([await old.mirror.settled(200), await serving()]).toEqual([false, 5]);
    await call('FLUSHALL');
    expect([await old.mirror.settled(1200), await call('DBSIZE')]).toEqual([false, 0]);
  });

  it('takes nothing from a trainer that froze just after Kafka confirmed it', async () => {
    let confirmations = 0;
    let thaw = null;
    const old = await startTrainer(2, {}, async () => {
      if (++confirmations === 2) await new Promise((resolve) => (thaw = resolve));
      else if (confirmations > 2) throw new Error('replaced');
    });
    await eventually('the freeze', () => thaw);
    const successor = await startTrainer(5);
    await successor.mirror.settled(5000);
    successor.mirror.close();
    await call('FLUSHALL');
    thaw();
    await eventually('its next try', () => old.troubles.length > 0);
    expect(await call('DBSIZE')).toBe(0);
  });

  it("replaces all that an earlier pipeline of the same name left, and leaves another pipeline's keys", async () => {
    await call('SET', 'town:head', 'kept');
    const earlier = await startTrainer(9, { seed: 2 });
    await earlier.mirror.settled(5000);
    await modelStore.load(2);
    earlier.mirror.close();
    const { made, mirror, content } = await startTrainer(2);
    await mirror.settled(5000);
    expect(bitsOf(await modelStore.load(2))).toEqual(bitsOf(made.get(2)));
    expect([await modelStore.load(9), await call('HLEN', 'city:parts')]).toEqual([null, content.store.parts.size]);
    expect(await call('GET', 'town:head')).toBe('kept');
  });

  it('refuses to read a newer layout', async () => {
    await call('HSET', 'city:head', 'format', 2);
    await expect(modelStore.status()).rejects.toThrow('has format 2; this tripcast reads 1. Upgrade it.');
  });
});
