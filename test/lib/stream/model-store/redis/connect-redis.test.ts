import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../../../../infra/launcher/ports.ts';
import { connectRedis } from '../../../../../lib/stream/model-store/redis/connect-redis.ts';
import { privateServersProblem, startPrivateRedis } from '../../../../support/private-servers.ts';
import { describeUnless } from '../../../../support/tools.ts';

describeUnless(await privateServersProblem(), 'connecting to Redis', () => {
  let server = null;
  beforeAll(async () => {
    server = await startPrivateRedis(['--requirepass', 'hush/hush']);
  });
  afterAll(() => server.close());

  it('takes a percent-encoded password and a database', async () => {
    const connection = await connectRedis(`redis://:hush%2Fhush@127.0.0.1:${server.port}/3`);
    expect(await connection.use((redis) => redis.call('CLIENT', 'INFO'))).toMatch(/ db=3 /);
    connection.close();
  });

  it.each([
    ['no password', 'redis://HOST', /wants a password/],
    ['a wrong password', 'redis://:hush@HOST', /refused the user or password/],
    ['a database that it lacks', 'redis://:hush%2Fhush@HOST/99', /DB index is out of range/],
    ['an unescaped password', 'redis://:hush/hush@HOST', /percent-encoded/],
    ['another scheme', 'http://:hush@HOST', /must be a URL such as redis:/],
  ])('explains %s, with no secret in the error', async (_, url, message) => {
    const error = await connectRedis(url.replace('HOST', `127.0.0.1:${server.port}`), { waitForServer: true }).catch(
      (e) => e,
    );
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: 9 })).not.toContain('hush');
  });

  it.each(['', '/1'])('refuses a Redis Cluster at once (database "%s")', async (database) => {
    const node = await startPrivateRedis(['--cluster-enabled', 'yes', '--cluster-port', String(await freePort())]);
    onTestFinished(node.close);
    await expect(connectRedis(node.url + database, { waitForServer: true })).rejects.toThrow(
      /is a Redis Cluster.*cluster mode off/,
    );
  });

  it('serves a user who may not ask what kind of server it is', async () => {
    const admin = await connectRedis(`redis://:hush%2Fhush@127.0.0.1:${server.port}`);
    onTestFinished(() => admin.close());
    await admin.use((redis) => redis.call('ACL', 'SETUSER', 'reader', 'on', '>hush', '~*', '+@read'));
    const reader = await connectRedis(`redis://reader:hush@127.0.0.1:${server.port}`);
    onTestFinished(() => reader.close());
    expect(await reader.use((redis) => redis.exists('city:head'))).toBe(0);
  });

  it('says in one line that nothing answers, unless told to wait for the server', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const line = `Redis at ${address} does not answer (ECONNREFUSED). Start it`;
    await expect(connectRedis(`redis://:hush@${address}`)).rejects.toThrow(line);
    const waiting = await connectRedis(address, { waitForServer: true });
    await expect(waiting.use((redis) => redis.ping())).rejects.toThrow(line);
    waiting.close();
  });
});
