// `npm run test:connect`. The worker's jars and its start take too long for every run, so what it writes is also
// kept in a fixture, which the quick tests read and this test holds against the real thing.
import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cached } from '../../../infra/launcher/cache.ts';
import { copyJars, KAFKA_VERSION, obtainKafka } from '../../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../../infra/launcher/ports.ts';
import { packageFile } from '../../../schemas/package-file.ts';
import { scratchTopic } from '../../lib/stream/kafka/scratch-topic.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { describeWithTools } from '../../support/tools.ts';
import { eventually, tripcastJson } from '../../support/tripcast-process.ts';

const RIDES = 100;
const scratch = scratchFolder();
const here = (name) => packageFile(`test/interop/connect/${name}`);

function propertiesFile(name, properties) {
  writeFileSync(
    scratch.path(name),
    Object.entries(properties)
      .map((entry) => entry.join('='))
      .join('\n'),
  );
  return scratch.path(name);
}

describeWithStack('Kafka Connect as the producer', (stack) => {
  describeWithTools(['javac'], 'with its JSON converter', ({ javac }) => {
    test('has every ride predicted as it starts and learned as it ends', { timeout: 600_000 }, async () => {
      const { java } = await obtainKafka();
      const jars = await cached(`connect-${KAFKA_VERSION}`, (folder) => copyJars(here('pom.xml'), folder));
      const classPath = [join(jars, '*'), scratch.folder].join(delimiter);
      execFileSync(javac, ['-cp', classPath, '-d', scratch.folder, here('RideSource.java')]);
      mkdirSync(scratch.path('META-INF/services'), { recursive: true });
      writeFileSync(scratch.path('META-INF/services/org.apache.kafka.connect.source.SourceConnector'), 'RideSource');

      const { topic, texts } = await scratchTopic(stack, 1);
      const worker = propertiesFile('worker.properties', {
        'bootstrap.servers': stack.kafka,
        listeners: `http://127.0.0.1:${await freePort()}`,
        'key.converter': 'org.apache.kafka.connect.json.JsonConverter',
        'value.converter': 'org.apache.kafka.connect.json.JsonConverter',
        'offset.storage.file.filename': scratch.path('offsets'),
        'plugin.discovery': 'service_load',
      });
      const source = propertiesFile('source.properties', {
        name: 'rides',
        'connector.class': 'RideSource',
        topic,
        rides: RIDES,
      });
      const main = 'org.apache.kafka.connect.cli.ConnectStandalone';
      const connect = spawn(java, ['-Xmx256m', '-cp', classPath, main, worker, source], {
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      onTestFinished(() => void connect.kill('SIGKILL'));
      let log = '';
      connect.stderr.on('data', (text) => (log += text));
      const written = async () => {
        if (connect.exitCode !== null) throw new Error(log.slice(-4000));
        return (await texts()).length === 2 * RIDES;
      };
      await eventually("Connect's records", written, 300_000);
      const kept = readFileSync(packageFile('test/lib/input/fixtures/kafka-connect.jsonl'), 'utf8');
      expect((await texts()).slice(0, 2)).toEqual(kept.trim().split('\n'));

      const run = ['run', '--topic', topic, '--from-beginning', '--exit', '--port', 0, '--partitions', 1];
      const { rows } = await tripcastJson([...run, ...stack.flags(stack.pipeline())]);
      expect(rows).toMatchObject({ predicted: RIDES, learned: RIDES, rejected: {}, unlearned: {} });
    });
  });
});
