import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../infra/launcher/ports.ts';
import { describeTopics } from '../../../lib/stream/kafka/describe-topics.ts';
import { packageFile } from '../../../schemas/package-file.ts';
import { scratchTopic } from '../../lib/stream/kafka/scratch-topic.ts';
import { kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { startStandInRegistry } from '../../support/schema-registry.ts';
import { valuesOf } from '../../support/scrape.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { describeWithTools } from '../../support/tools.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const RIDES = 40;
const scratch = scratchFolder();

describeWithStack('tripcast ingest', (stack) => {
  test('leaves no topic behind after a dry run, or when its topic is mistyped', async () => {
    const { topic, cluster, publish } = await scratchTopic(stack);
    const records = ['UT', 'INN', 'PING'].map((hva) => JSON.stringify({ id: 1, hva, ts: 1714552200, station: 7 }));
    await publish([...records, '{}'].map((text) => ({ key: null, value: Buffer.from(text) })));
    const name = stack.pipeline();
    const flags = ['--column', 'event=hva', '--start-event', 'UT', '--end-event', 'INN,BACK', ...stack.flags(name)];
    const [{ ready, findings }, typo] = await Promise.all([
      tripcastJson(['ingest', '--topic', topic, '--dry-run', ...flags]),
      tripcast(['ingest', '--topic', `${topic}s`, ...flags]),
    ]);
    expect(ready).toBe(true);
    expect(findings).toMatchObject([
      { verdict: 'taken', records: 1, example: { events: [{ type: 'TripStarted', origin: { station: '7' } }] } },
      { verdict: 'taken', records: 1, example: { events: [{ type: 'TripEnded', destination: { station: '7' } }] } },
      { verdict: 'passed over', example: { offset: 2 } },
      { verdict: 'rejected', text: 'invalid_field: "hva" is missing.' },
    ]);
    expect(typo).toMatchObject({ status: 1, stderr: expect.stringContaining(`Did you mean "${topic}"?`) });
    const made = [...(await describeTopics(cluster)).shapes.keys()].filter(
      (each) => each.startsWith(name) || each === `${topic}s`,
    );
    expect(made).toEqual([]);
  });

  test('is part of run, whose --column may name a field that the station table lacks', async () => {
    const { topic, publish } = await scratchTopic(stack);
    const records = ['unlock', 'dock', 'unlock'].map((hva, i) =>
      JSON.stringify({ id: i >> 1, hva, ts: 1714552200 + 300 * i, p: i % 2, load: 7 }),
    );
    await publish([...records, '{"cut'].map((text) => ({ key: null, value: Buffer.from(text) })));
    const stations = scratch.write('stations.csv', 'id,name,lat,lon\n0,A,45.5,-73.6\n1,B,45.51,-73.6\n');
    const flags = [
      '--column',
      'event=hva',
      '--column',
      'origin=p',
      '--categorical',
      'load',
      '--stations',
      stations,
      '--partitions',
      1,
      '--port',
      0,
    ];
    const report = await tripcastJson([
      'run',
      '--topic',
      topic,
      '--from-beginning',
      '--exit',
      ...flags,
      ...stack.flags(stack.pipeline()),
    ]);
    expect(report.rows).toEqual({ read: 3, predicted: 2, learned: 1, rejected: { malformed_json: 1 }, unlearned: {} });
    expect(report.settings.features).toEqual([{ name: 'load', kind: 'category' }]);
  });

  describeWithTools(['python'], "on what Python's client produces", ({ python }) => {
    test('reads committed Avro through a registry and CloudEvents in headers, and serves its metrics and health', async () => {
      const registry = await startStandInRegistry();
      onTestFinished(registry.close);
      const { topic } = await scratchTopic(stack, 2);
      const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1, schemaRegistry: registry.url });
      const port = await freePort();
      const flags = ['--schema-registry', registry.url, '--port', port, ...stack.flags(kafka.pipeline.name)];
      const ingest = startTripcast(['ingest', '--topic', topic, '--from-beginning', ...flags]);
      onTestFinished(() => ingest.stop('SIGKILL'));
      await promisify(execFile)(python, [
        packageFile('test/interop/own_topic.py'),
        stack.kafka,
        topic,
        registry.url,
        RIDES,
      ]);
      kafka.enricher();
      kafka.trainer();
      const get = (path) => fetch(`http://127.0.0.1:${port}${path}`).catch(() => null);
      await eventually('ingest', async () => (await get('/readyz'))?.ok);
      await kafka.ingested();
      await kafka.processed();
      const seconds = (await kafka.read('outcomes')).map(({ actual }) => actual).sort();
      expect(seconds).toEqual(Array.from({ length: RIDES }, (_, ride) => 300 + ride));
      expect([(await kafka.read('predictions')).length, await kafka.read('rejects')]).toEqual([RIDES, []]);
      expect(
        valuesOf(await (await get('/metrics')).text(), 'tripcast_events_out_total', { service: 'ingest' }),
      ).toEqual([2 * RIDES]);
      expect([(await get('/healthz')).status, (await ingest.stop()).status]).toEqual([200, 0]);
    });
  });
});
