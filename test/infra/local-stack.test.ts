import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { Kafka, logLevel } from 'kafkajs';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { isRunning, markOf, stopDaemon } from '../../infra/launcher/daemon.ts';
import { freePort, isFree } from '../../infra/launcher/ports.ts';
import { readState, writeState } from '../../infra/launcher/stack-state.ts';
import { privateServersProblem } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless } from '../support/tools.ts';
import { tripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const portOf = (address) => Number(address.split(':').at(-1));

async function occupiedPort() {
  const port = await freePort();
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return port;
}

async function withAdmin(address, work) {
  const admin = new Kafka({ brokers: [address], logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  return work(admin).finally(() => admin.disconnect());
}

describeUnless(await privateServersProblem(), 'the life of a native stack', () => {
  const folder = scratch.path('pile à côté');
  const stack = (verb, ...flags) => ['stack', verb, '--stack-folder', folder, ...flags];
  let addresses = null;
  afterAll(() => tripcast(stack('down', '--wipe')));

  it('starts once for two calls at a time, on other ports if its own are taken, and lets go of the pipes', async () => {
    const taken = { kafka: await occupiedPort(), redis: await occupiedPort() };
    mkdirSync(folder);
    writeState(folder, { engine: 'native', ports: taken, processes: {} });
    // These settle only when the command's output has closed.
    const [first, second] = await Promise.all([1, 2].map(() => tripcastJson(stack('up', '--engine', 'native'))));
    addresses = first;
    expect(second).toEqual(first);
    expect(first).toEqual({
      kafka: expect.stringMatching(/^127\.0\.0\.1:\d+$/),
      redis: expect.stringMatching(/^redis:\/\/127\.0\.0\.1:\d+$/),
    });
    expect(portOf(first.kafka)).not.toBe(taken.kafka);
    expect(portOf(first.redis)).not.toBe(taken.redis);
  });

  it('is ready for clients as soon as up returns', async () => {
    const topics = [{ topic: 'kept' }];
    expect(await withAdmin(addresses.kafka, (admin) => admin.createTopics({ topics }))).toBe(true);
    const redis = new Redis(addresses.redis);
    expect(await redis.config('GET', 'bind').finally(() => redis.disconnect())).toEqual(['bind', '127.0.0.1']);
    expect(await tripcastJson(stack('status'))).toMatchObject({ ready: true, engine: 'native', ...addresses });
  });

  it('refuses to stop when the flags name another stack', async () => {
    const { status, stderr } = await tripcast(stack('down', '--kafka', `127.0.0.1:${await freePort()}`));
    expect([status, stderr]).toEqual([2, expect.stringContaining(`is on port ${portOf(addresses.kafka)}`)]);
  });

  it('reports a server that died, and starts only that one again', async () => {
    const before = readState(folder).processes;
    await stopDaemon(before.redis, 'SIGKILL');
    const { status, stdout } = await tripcast(stack('status'));
    expect([status, stdout]).toEqual([1, expect.stringMatching(/redis +does not answer/)]);
    expect(await tripcastJson(stack('up'))).toEqual(addresses);
    expect(readState(folder).processes.kafka).toEqual(before.kafka);
  });

  it('frees its ports on down, and has its topics again on up', async () => {
    expect(await tripcastJson(stack('down'))).toEqual({ stopped: ['kafka', 'redis'], wiped: false });
    expect([await isFree(portOf(addresses.kafka)), await isFree(portOf(addresses.redis))]).toEqual([true, true]);
    const { kafka } = await tripcastJson(stack('up'));
    expect(await withAdmin(kafka, (admin) => admin.listTopics())).toEqual(['kept']);
  });

  it('leaves no data after down --wipe', async () => {
    await tripcastJson(stack('down', '--wipe'));
    expect(existsSync(`${folder}/kafka`) || existsSync(`${folder}/redis`)).toBe(false);
    expect(await tripcastJson(stack('down'))).toEqual({ stopped: [], wiped: false });
  });
});

describe('tripcast stack', () => {
  const up = (name, flags, env = {}) =>
    tripcast(['stack', 'up', '--engine', 'native', '--stack-folder', scratch.path(name), ...flags], { env });

  it('spares a stranger that has inherited the process id of its broker', async () => {
    const stranger = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60000)']);
    onTestFinished(() => void stranger.kill());
    const folder = scratch.path('stale');
    mkdirSync(folder);
    const processes = { kafka: { pid: stranger.pid, began: 'before the last reboot' } };
    writeState(folder, { engine: 'native', ports: { kafka: await freePort(), redis: await freePort() }, processes });
    expect(await tripcastJson(['stack', 'down', '--stack-folder', folder])).toMatchObject({ stopped: [] });
    expect(isRunning(markOf(stranger.pid))).toBe(true);
  });

  it('says in one line that a port asked for is in use', async () => {
    const port = await occupiedPort();
    const { status, stderr } = await up('busy', ['--kafka', `localhost:${port}`]);
    expect([status, stderr]).toEqual([1, `tripcast: Port ${port} is in use. Leave out --kafka to get a free one.\n`]);
  });

  it('refuses to listen beyond loopback', async () => {
    const { status, stderr } = await up('open', ['--kafka', '0.0.0.0:9092']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('loopback only')]);
  });

  it('says what to install on a machine that has nothing', async () => {
    const { status, stderr } = await up('bare', [], { PATH: '', JAVA_HOME: '' });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^tripcast: [^\n]* not found[^\n]*apt-get install[^\n]*\n$/),
    ]);
  });
});
