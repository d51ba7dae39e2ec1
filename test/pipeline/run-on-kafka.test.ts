import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { waitUntilStored } from '../../pipeline/wait-until-stored.ts';
import { cityOf, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { startPrivateRedis } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { eventually, startTripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();

describeWithStack('run --exit succeeds only with a model in Redis', (stack) => {
  let [server, admin, city] = [];
  beforeAll(async () => {
    server = await startPrivateRedis();
    admin = await connectRedis(server.url);
    city = (await tripcastJson(['simulate', '--out', scratch.folder, '--trips', 300, '--station-count', 10])).files;
    return () => admin.close() ?? server.close();
  });
  const call = (...words) => admin.use((redis) => redis.call(...words));
  function run(name, { url = server.url, speed = 'max' } = {}) {
    const flags = ['--kafka', stack.kafka, '--redis', url, '--name', name, '--partitions', 1, '--port', 0];
    const running = startTripcast([
      'run',
      city.trips,
      '--stations',
      city.stations,
      '--exit',
      '--speed',
      speed,
      ...flags,
    ]);
    onTestFinished(() => running.stop('SIGKILL'));
    return running;
  }
  const failure = (message) => ({ status: 1, stdout: '', stderr: expect.stringMatching(message) });

  it('fails if Redis fills up meanwhile, and stores the model when it is run again', async () => {
    const name = stack.pipeline();
    const first = run(name);
    await eventually('its start', () => first.stderr.includes('Watch it learn'));
    first.child.kill('SIGSTOP');
    await call('CONFIG', 'SET', 'maxmemory', 1);
    await call('FLUSHALL');
    first.child.kill('SIGCONT');
    const ended = await first.exited;
    await call('CONFIG', 'SET', 'maxmemory', 0);
    expect(ended).toEqual(failure(/tripcast: Version \d+ is not stored.*OOM command not allowed/));
    expect((await run(name).exited).status).toBe(0);
    expect(Number(await call('HGET', `${name}:head`, 'serving'))).toBeGreaterThan(1);
  });

  it('refuses a replica before it reads a row', async () => {
    const replica = await startPrivateRedis(['--replicaof', '127.0.0.1', String(await freePort())]);
    onTestFinished(replica.close);
    expect(await run(stack.pipeline(), { url: replica.url }).exited).toEqual(failure(/^tripcast: .*read-only replica/));
  });

  it('does not report success when it is stopped early', async () => {
    const running = run(stack.pipeline(), { speed: 1 });
    await eventually('its start', () => running.stderr.includes('Watch it learn'));
    expect((await running.stop()).status).toBe(143);
  });

  it("gives up on no model, on another pipeline's model of the same name, and on a Redis that stays down", async () => {
    const [live, trips] = [await kafkaPipeline(stack, onTestFinished, { redisUrl: server.url }), await cityOf(300)];
    const wait = (patienceMs = 0) => waitUntilStored(live.pipeline, admin, new AbortController().signal, patienceMs);
    await expect(wait()).rejects.toThrow(/has no model, as no event was predicted/);
    const [trainer] = [live.trainer(), live.enricher()];
    await live.replay(trips.job());
    await live.processed();
    await wait(60_000);
    await trainer.stop();
    const key = `${live.pipeline.name}:manifests`;
    for (const version of await call('HKEYS', key)) {
      await call('HSET', key, version, JSON.stringify({ ...JSON.parse(await call('HGET', key, version)), arrays: [] }));
    }
    await expect(wait()).rejects.toThrow(/is not stored. No trainer copied it/);
    await server.kill();
    await expect(wait()).rejects.toThrow(/is not stored. Redis at .* does not answer/);
  });
});
