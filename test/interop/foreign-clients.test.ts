import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import avro from 'avsc';
import { beforeAll, expect, it } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { eventually, startTripcast } from '../support/tripcast-process.ts';

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
const TRIPS_PER_CODEC = 2000;
/** A hundredth of a degree of latitude about 45°, where a whole degree is 111,132 m in WGS84. */
const METRES = 1111;

const run = promisify(execFile);

/** Runs an enricher and a trainer for the length of a suite. */
function runningPipeline(stack) {
  const name = stack.pipeline();
  beforeAll(async () => {
    const ports = { enrich: await freePort(), train: await freePort() };
    const services = Object.entries(ports).map(([verb, port]) =>
      startTripcast([verb, '--port', port, ...stack.flags(name)]),
    );
    const isReady = (port) =>
      fetch(`http://127.0.0.1:${port}/readyz`).then(
        ({ ok }) => ok,
        () => false,
      );
    for (const port of Object.values(ports)) await eventually('the services', () => isReady(port));
    return () => Promise.all(services.map((service) => service.stop()));
  });
  return name;
}

describeWithStack('clients that we did not write', (stack) => {
  describeWithTools(['python'], 'confluent-kafka with fastavro', ({ python }) => {
    const name = runningPipeline(stack);
    let result = null;
    beforeAll(async () => {
      const args = [packageFile('test/interop/foreign_client.py'), stack.kafka, name, packageFile('schemas')];
      result = JSON.parse((await run(python, [...args, 'none', ...CODECS], { maxBuffer: 2 ** 26 })).stdout);
    });

    it('produces an Avro trip and decodes its prediction', () => {
      const found = result.predictions.find(({ id }) => id === 'none-0');
      expect(found).toMatchObject({ key: 'none-0', time: '2024-06-01T08:00:00+00:00', geodesicMetres: METRES });
      expect(found.low).toBeLessThan(found.prediction);
      expect(found.high).toBeGreaterThan(found.prediction);
    });

    it.each(CODECS)('gets each trip of its %s batches predicted once', (codec) => {
      expect(result.shrunkTo[codec]).toBeLessThan(0.5);
      const ids = result.predictions.map(({ id }) => id).filter((id) => id.startsWith(codec));
      expect(ids.sort()).toEqual(Array.from({ length: TRIPS_PER_CODEC }, (_, i) => `${codec}-${i}`).sort());
    });
  });

  describeWithTools(['kcat'], 'kcat', ({ kcat }) => {
    const name = runningPipeline(stack);

    it('produces a JSON trip with no key, and reads its prediction', async () => {
      const producing = run(kcat, ['-b', stack.kafka, '-P', '-t', `${name}.trips`]);
      const places = { origin: { lat: 44.995, lon: 10 }, destination: { lat: 45.005, lon: 10 } };
      producing.child.stdin.end(`${JSON.stringify({ id: 'by hand', time: '2024-06-01T08:00:00Z', ...places })}\n`);
      await producing;
      const args = ['-b', stack.kafka, '-C', '-t', `${name}.predictions`, '-c', '1', '-f', '%s'];
      const { stdout } = await run(kcat, args, { encoding: 'buffer', timeout: 60_000 });
      const type = avro.Type.forSchema(JSON.parse(readFileSync(packageFile('schemas/prediction.avsc'), 'utf8')));
      expect(stdout.toString('hex', 0, 2)).toBe('c301');
      expect(type.fromBuffer(stdout.subarray(10))).toMatchObject({ id: 'by hand', geodesicMetres: METRES });
    });
  });
});
