import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DaemonPlan } from './daemon.ts';
import type { KafkaRuntime } from './kafka-jars.ts';
import { LOOPBACK } from './ports.ts';
import { kafkaAnswers } from './probes.ts';
import { runProgram } from './programs.ts';

/** Sixteen bytes in base64, as Kafka wants it. */
const CLUSTER_ID = 'dHJpcGNhc3QtbG9jYWwtMQ';

interface BrokerOptions {
  readonly folder: string;
  readonly port: number;
  readonly controllerPort: number;
  /** Broker properties that replace those of a lone broker. */
  readonly properties?: Readonly<Record<string, string | number>>;
  readonly javaOptions?: readonly string[];
  readonly formatOptions?: readonly string[];
}

/** Writes a KRaft broker's settings, formats its storage if it is new, and says how to start it. */
export async function prepareBroker({ java, classPath }: KafkaRuntime, options: BrokerOptions): Promise<DaemonPlan> {
  const { folder, port, javaOptions = ['-Xmx1g'], formatOptions = [] } = options;
  const file = join(folder, 'server.properties');
  const properties = Object.entries({ ...loneBroker(options), ...options.properties });
  await mkdir(folder, { recursive: true });
  await writeFile(file, properties.map(([name, value]) => `${name}=${value}\n`).join(''));
  if (!existsSync(join(folder, 'data', 'meta.properties'))) {
    const format = ['kafka.tools.StorageTool', 'format', '-t', CLUSTER_ID, '-c', file, ...formatOptions];
    await runProgram(java, ['-XX:TieredStopAtLevel=1', '-cp', classPath, ...format], { cwd: folder });
  }
  const logging = ['defaultLogLevel=warn', 'showDateTime=true', 'dateTimeFormat=yyyy-MM-dd HH:mm:ss.SSS'];
  const flags = [...javaOptions, ...logging.map((setting) => `-Dorg.slf4j.simpleLogger.${setting}`)];
  return {
    title: 'Kafka',
    program: java,
    args: [...flags, '-cp', classPath, 'kafka.Kafka', file],
    logFile: join(folder, 'kafka.log'),
    answers: () => kafkaAnswers(port),
  };
}

function loneBroker({ port, controllerPort }: BrokerOptions): Record<string, string | number> {
  return {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${LOOPBACK}:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `PLAINTEXT://${LOOPBACK}:${port},CONTROLLER://${LOOPBACK}:${controllerPort}`,
    'advertised.listeners': `PLAINTEXT://${LOOPBACK}:${port}`,
    // Relative to the broker's folder: a properties file would garble a path that is not Latin-1.
    'log.dirs': 'data',
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 4,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 4,
    'group.initial.rebalance.delay.ms': 0,
    'log.cleaner.dedupe.buffer.size': 16 * 2 ** 20,
  };
}
