import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisModelStore } from '../../lib/stream/model-store/redis/redis-model-store.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { evaluation, info, notice } from '../support/sample-records.ts';
import { describeWithStack } from '../support/stack.ts';

const frozen = JSON.parse(readFileSync(packageFile('test/formats/fixtures/redis-1.json'), 'utf8'));

describeWithStack('Redis format 1', (stack) => {
  it('is still read', async () => {
    const [name, connection] = [stack.pipeline(), await connectRedis(stack.redis)];
    onTestFinished(() => connection.close());
    const parts = Object.entries(frozen.parts).flatMap(([id, hex]) => [id, Buffer.from(hex, 'hex')]);
    await connection.use((redis) =>
      redis
        .multi()
        .hset(`${name}:head`, frozen.head)
        .hset(`${name}:manifests`, frozen.manifests)
        .hset(`${name}:parts`, ...parts)
        .zadd(`${name}:versions`, ...frozen.versions.toReversed())
        .zadd(`${name}:evaluations`, ...frozen.evaluations.toReversed())
        .set(`${name}:notices`, frozen.notices)
        .exec(),
    );
    const modelStore = new RedisModelStore(connection, name);
    expect(await modelStore.status()).toMatchObject({
      serving: 7,
      pinned: true,
      settings: { target: null, coverage: 0.8 },
    });
    expect(await modelStore.versions()).toEqual([{ ...info, version: 6 }, info]);
    expect([await modelStore.evaluations(), await modelStore.notices()]).toEqual([[evaluation], [notice]]);
    const weights = Object.assign(new Float32Array(1000), { 3: 2, 700: -0.25, 999: 8 });
    const arrays = { weights, trees: Float64Array.of(0.1, -2, 3e10) };
    expect(await modelStore.load(7)).toEqual({ info, parameters: { model: 'blend', head: { mix: 0.5 }, arrays } });
  });
});
