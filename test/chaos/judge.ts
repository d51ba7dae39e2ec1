import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import avro from 'avsc';
import { obtainKafka } from '../../infra/launcher/kafka-jars.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { QUICK_JAVA } from '../support/private-servers.ts';

/** Single-object encoding puts a two-byte marker and an eight-byte fingerprint before the record. */
const HEADER_BYTES = 10;

const typeOf = (name) => avro.Type.forSchema(JSON.parse(readFileSync(packageFile(`schemas/${name}.avsc`), 'utf8')));

/** Follows a pipeline's predictions and outcomes with Kafka's own Java consumer. None of our reading code is used. */
export async function startJudge(brokers, name) {
  const seen = { predictions: [], outcomes: [] };
  const topics = {
    [`${name}.predictions`]: { type: typeOf('prediction'), records: seen.predictions },
    [`${name}.outcomes`]: { type: typeOf('scored-outcome'), records: seen.outcomes },
  };
  const { java, classPath } = await obtainKafka();
  const options = [...QUICK_JAVA, '-Dorg.slf4j.simpleLogger.defaultLogLevel=error', '-cp', classPath];
  const source = packageFile('test/chaos/ReadCommitted.java');
  const child = spawn(java, [...options, source, brokers.join(), ...Object.keys(topics)], {
    stdio: ['pipe', 'pipe', 2],
  });
  const exited = once(child, 'close');
  const arrivals = [];
  createInterface({ input: child.stdout }).on('line', (line) => {
    const [topic, value] = line.split(' ');
    const { type, records } = topics[topic];
    records.push(type.fromBuffer(Buffer.from(value, 'base64').subarray(HEADER_BYTES)));
    if (records === seen.predictions) arrivals.push(performance.now());
  });
  return {
    seen,
    /** The longest wait for a prediction, from a moment of `performance.now()` on. */
    longestPauseMs(since) {
      const times = [since, ...arrivals.filter((time) => time > since)];
      return times.reduce((longest, time, i) => Math.max(longest, time - (times[i - 1] ?? time)), 0);
    },
    async finish() {
      child.stdin.end();
      const [status] = await exited;
      if (status !== 0) throw new Error(`The Java consumer ended with status ${status}.`);
      return seen;
    },
    close: () => child.kill('SIGKILL'),
  };
}
