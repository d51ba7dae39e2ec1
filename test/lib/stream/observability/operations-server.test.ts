import { describe, expect, it, onTestFinished } from 'vitest';
import { startOperationsServer } from '../../../../lib/stream/observability/operations-server.ts';
import { createTelemetry } from '../../../../lib/stream/observability/telemetry.ts';

async function start(http = {}) {
  const telemetry = createTelemetry('test');
  const warnings = [];
  const logger = { info() {}, warn: (line) => warnings.push(line) };
  const options = { service: 'replay', http: { host: '127.0.0.1', port: 0, ...http }, telemetry, logger };
  const { url, close } = await startOperationsServer(options);
  onTestFinished(close);
  const statusOf = async (path, headers = {}) => (await fetch(url + path, { headers })).status;
  return { url, telemetry, warnings, statusOf };
}

describe("a service's HTTP port", () => {
  it('is alive at once and ready when the service says so', async () => {
    const { telemetry, statusOf } = await start();
    const replay = telemetry.health.of('replay');
    expect([await statusOf('/healthz'), await statusOf('/readyz')]).toEqual([200, 503]);
    replay.ready();
    expect(await statusOf('/readyz')).toBe(200);
  });

  it('guards the metrics with the token, and leaves the health routes open', async () => {
    const { statusOf } = await start({ token: 'sesame' });
    expect(await statusOf('/metrics')).toBe(401);
    expect(await statusOf('/metrics', { authorization: 'Bearer other' })).toBe(401);
    expect(await statusOf('/metrics', { authorization: 'Bearer sesame' })).toBe(200);
    expect([await statusOf('/healthz'), await statusOf('/readyz')]).toEqual([200, 200]);
  });

  it('moves on from a usual port that is taken', async () => {
    const [first, second] = [await start({ port: undefined }), await start({ port: undefined })];
    expect(second.url).not.toBe(first.url);
    expect(await second.statusOf('/healthz')).toBe(200);
  });

  it('refuses a port that was asked for and is taken, naming the flag', async () => {
    const port = Number(new URL((await start()).url).port);
    await expect(start({ port })).rejects.toThrow(`Port ${port} is in use. Give another --port`);
  });

  it('warns only when it listens beyond loopback without a token', async () => {
    expect((await start({ host: '0.0.0.0' })).warnings).toEqual([expect.stringContaining('without a token')]);
    expect((await start({ host: '0.0.0.0', token: 'sesame' })).warnings).toEqual([]);
    expect((await start()).warnings).toEqual([]);
  });
});
