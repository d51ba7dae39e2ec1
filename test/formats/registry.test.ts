import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { RedisRegistry } from '../../lib/stream/model-store/redis/redis-registry.ts';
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
    const registry = new RedisRegistry(connection, name);
    expect(await registry.status()).toMatchObject({
      serving: 7,
      pinned: true,
      settings: { target: null, coverage: 0.8 },
    });
    expect(await registry.versions()).toEqual([{ ...info, version: 6 }, info]);
    expect([await registry.evaluations(), await registry.notices()]).toEqual([[evaluation], [notice]]);
    const weights = Object.assign(new Float32Array(1000), { 3: 2, 700: -0.25, 999: 8 });
    const arrays = { weights, trees: Float64Array.of(0.1, -2, 3e10) };
    expect(await registry.load(7)).toEqual({ info, parameters: { model: 'blend', head: { mix: 0.5 }, arrays } });
  });
});
