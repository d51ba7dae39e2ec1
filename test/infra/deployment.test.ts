// What can be checked of the Compose file without a Docker engine.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { Kafka, logLevel } from 'kafkajs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { loadCommand } from '../../cli/catalog.ts';
import { resolveSettings } from '../../cli/settings/resolve-settings.ts';
import { variableName } from '../../cli/settings/setting.ts';
import { KAFKA_VERSION } from '../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { privateServersProblem, startPrivateBroker } from '../support/private-servers.ts';
import { describeUnless } from '../support/tools.ts';

const file = packageFile('infra/compose.yaml');
const { services } = parse(readFileSync(file, 'utf8'), { merge: true });
const compose = [['docker', 'compose'], ['docker-compose']].find(
  ([program, ...args]) => spawnSync(program, [...args, 'version']).status === 0,
);

describeUnless(!compose && 'it needs Compose (apt-get install docker-compose).', 'Compose itself', () => {
  it('accepts the file, and moves the published and the advertised port together', () => {
    const env = { ...process.env, KAFKA_HOST_PORT: '23456' };
    const args = [...compose.slice(1), '--file', file, 'config'];
    const { status, stdout, stderr } = spawnSync(compose[0], args, { env, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
    const { ports, environment } = parse(stdout).services.kafka;
    expect(JSON.stringify(ports)).toContain('23456');
    expect(environment.KAFKA_ADVERTISED_LISTENERS).toContain('127.0.0.1:23456');
  });
});

describe('the Compose file', () => {
  it('publishes ports on loopback only', () => {
    const ports = Object.values(services).flatMap((service) => service.ports ?? []);
    expect(ports.map((port) => port.split(':')[0])).toEqual(Array(5).fill('127.0.0.1'));
  });

  it('gives a replay a temporary folder on disk, as its own files are read-only', () => {
    expect(services.replay).toMatchObject({ read_only: true, volumes: ['/tmp'] });
    expect(services.replay.tmpfs).toBeUndefined();
  });

  it('runs the Kafka version that the native launcher runs', () => {
    expect(services.kafka.image).toBe(`apache/kafka:${KAFKA_VERSION}`);
  });

  it('points Prometheus and Grafana at files that exist', () => {
    const config = /--config\.file=\/etc\/(\S+)/.exec(services.prometheus.command.join(' '))[1];
    const paths = [config, 'grafana/datasources', 'grafana/dashboards'];
    expect(paths.filter((path) => !existsSync(packageFile(`infra/${path}`)))).toEqual([]);
  });

  it.each(['ingest', 'enricher', 'trainer', 'server', 'replay'])(
    'gives the %s only settings that it knows',
    async (name) => {
      const { command, entrypoint, environment, healthcheck } = services[name];
      const [verb, , port] = command ?? entrypoint.slice(2);
      const { settings } = await loadCommand(verb);
      expect(Object.keys(settings).map(variableName)).toEqual(expect.arrayContaining(Object.keys(environment)));
      const unset = Object.fromEntries(
        Object.entries(environment).flatMap(([key, value]) => (value[0] === '$' ? [[key, '']] : [])),
      );
      const sources = { flags: { port: [port] }, environment: { ...environment, ...unset }, config: null };
      expect(resolveSettings(settings, sources).port).toBe(Number(healthcheck?.test.at(-1) ?? port));
    },
  );
});

describeUnless(await privateServersProblem(), "the Compose file's broker settings", () => {
  it('start a real broker that can commit a transaction', async () => {
    const ports = { 9092: await freePort(), 19092: await freePort(), 9093: await freePort() };
    const onLoopback = (value) =>
      String(value)
        .replace(/\$\{\w+:-(\d+)\}/, '$1')
        .replace(/(?<=\/\/|@)[\w.]*:(\d+)/g, (_, port) => `127.0.0.1:${ports[port]}`);
    const properties = Object.entries(services.kafka.environment).map(([name, value]) => [
      name.slice('KAFKA_'.length).toLowerCase().replaceAll('_', '.'),
      name === 'KAFKA_LOG_DIRS' ? 'data' : onLoopback(value),
    ]);
    const broker = await startPrivateBroker({ port: ports[9092], properties: Object.fromEntries(properties) });
    onTestFinished(() => broker.close());
    const kafka = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING, retry: { retries: 20 } });
    const producer = kafka.producer({ transactionalId: 'probe', retry: { retries: 20 } });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const transaction = await producer.transaction();
    const sent = await transaction.send({ topic: 'probe', messages: [{ value: 'first' }] });
    await transaction.commit();
    expect(sent).toMatchObject([{ errorCode: 0, baseOffset: '0' }]);
  });
});
