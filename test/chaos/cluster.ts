import kafkajs from 'kafkajs';
import { freePort } from '../../infra/launcher/ports.ts';
import { kafkaAdmin } from '../support/kafka-admin.ts';
import { startPrivateBroker, startPrivateRedis } from '../support/private-servers.ts';
import { eventually } from '../support/tripcast-process.ts';
import { CommitWatch } from './commit-watch.ts';
import { startProxy } from './cutting-proxy.ts';

const BROKERS = 3;

/** Three brokers and a Redis. The services reach them only through proxies, and the judge only directly. */
export async function startCluster(version = undefined) {
  const commits = new CommitWatch();
  const nodes = [];
  for (let id = 1; id <= BROKERS; id++) {
    const [port, controllerPort, proxiedPort] = [await freePort(), await freePort(), await freePort()];
    const proxy = await startProxy(proxiedPort, (frame, link) => commits.see(frame, link));
    nodes.push({ id, port, controllerPort, proxiedPort, proxy });
  }
  const redis = await startPrivateRedis();
  const redisProxy = await startProxy(redis.port);
  const brokers = await Promise.all(
    nodes.map((node) => startPrivateBroker({ port: node.port, version, properties: propertiesOf(node, nodes) })),
  );
  const proxies = [...nodes.map(({ proxy }) => proxy), redisProxy];
  const direct = brokers.map(({ address }) => address);
  const kafka = nodes.map(({ proxy }) => `127.0.0.1:${proxy.port}`).join();
  const untilInSync = () => eventually('every replica to be in sync', () => inSync(direct), 180_000);
  await untilInSync();
  const admin = await kafkaAdmin(direct);
  return {
    brokers,
    redis,
    proxies,
    commits,
    direct,
    proxied: kafka.split(','),
    admin,
    untilInSync,
    flags: (name) => ['--kafka', kafka, '--redis', `redis://127.0.0.1:${redisProxy.port}`, '--name', name],
    async close() {
      admin.close();
      for (const proxy of proxies) proxy.close();
      await Promise.all([redis, ...brokers].map((server) => server.close()));
    },
  };
}

function propertiesOf({ id, port, controllerPort, proxiedPort, proxy }, nodes) {
  const at = (listener, number) => `${listener}://127.0.0.1:${number}`;
  return {
    'node.id': id,
    'controller.quorum.voters': nodes.map((node) => `${node.id}@127.0.0.1:${node.controllerPort}`).join(),
    listeners: [at('PLAINTEXT', port), at('PROXIED', proxiedPort), at('CONTROLLER', controllerPort)].join(),
    'advertised.listeners': [at('PLAINTEXT', port), at('PROXIED', proxy.port)].join(),
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,PROXIED:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'offsets.topic.replication.factor': BROKERS,
    'transaction.state.log.replication.factor': BROKERS,
    'transaction.state.log.min.isr': BROKERS - 1,
    // Kafka takes 9 s to notice a dead broker. A shorter wait changes only how long a run takes.
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 3000,
    // Without it, the broker that was last to be hit would lead nothing, and hitting it again would hurt nobody.
    'leader.imbalance.check.interval.seconds': 5,
  };
}

async function inSync(brokers) {
  const admin = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING, retry: { retries: 0 } }).admin();
  try {
    await admin.connect();
    const partitions = (await admin.fetchTopicMetadata()).topics.flatMap((topic) => topic.partitions);
    const whole = partitions.every(({ isr, replicas }) => isr.length === replicas.length);
    return whole && (await admin.describeCluster()).brokers.length === BROKERS;
  } catch {
    // Brokers that are starting refuse in many ways, all of which mean "not yet".
    return false;
  } finally {
    await admin.disconnect();
  }
}
