import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { eventually } from '../support/tripcast-process.ts';

/** Past the group's session timeout of 6 s, with time for a successor to begin writing. */
const FREEZE_MS = 9000;
/** Time enough for a broker to act on one request before the next. */
const OVERTAKE_MS = 200;

/**
 * Every kind of fault. `strike(scene)` begins its harm at once, and settles when it has been undone. A round has at
 * most one fault for each `target`. A fault is aimed at a commit of its `writer`, or else of any writer, and
 * likewise at its `step`.
 */
export const FAULTS = {
  'SIGKILL of the active trainer': onProcess('trainer', ({ activeTrainer }) => activeTrainer.restart('SIGKILL')),
  'SIGKILL of both trainers': onProcess('trainer', ({ trainers }) => each(trainers, (one) => one.restart('SIGKILL'))),
  'SIGSTOP of the active trainer': onProcess('trainer', ({ activeTrainer }) => freeze(activeTrainer)),
  'SIGTERM of the active trainer': onProcess('trainer', ({ activeTrainer }) => activeTrainer.restart('SIGTERM')),
  'SIGKILL of an enricher': onProcess('enricher', ({ enrichers, pick }) => pick(enrichers).restart('SIGKILL')),
  'SIGSTOP of an enricher': onProcess('enricher', ({ enrichers, pick }) => freeze(pick(enrichers))),
  'SIGTERM of an enricher': onProcess('enricher', ({ enrichers, pick }) => pick(enrichers).restart('SIGTERM')),
  'SIGKILL of the replay': onProcess('replay', ({ replay }) => replay.restart('SIGKILL')),
  'SIGKILL of an ingest': onProcess('ingest', ({ ingests, pick }) => pick(ingests).restart('SIGKILL')),
  'SIGSTOP of an ingest': onProcess('ingest', ({ ingests, pick }) => freeze(pick(ingests))),
  'SIGTERM of an ingest': onProcess('ingest', ({ ingests, pick }) => pick(ingests).restart('SIGTERM')),
  'Redis killed': { target: 'redis', strike: ({ redis }) => restart([redis], 'SIGKILL', () => sleep(2000)) },
  'Redis flushed': { target: 'redis', strike: ({ redis }) => flush(redis) },
  'every connection cut': { target: 'network', strike: ({ proxies }) => each(proxies, (proxy) => proxy.cutAll()) },
  "a commit's reply lost": { target: 'network', strike: ({ link }) => link.cut() },
  'a request delivered late': { target: 'network', strike: (scene) => deliverLate(scene, scene.link.hold()) },
  'a request delivered twice': { target: 'network', strike: (scene) => deliverLate(scene, scene.link.copy()) },
  "the trainer's commit delivered late": {
    target: 'network',
    writer: 'trainer',
    step: 'end',
    strike: (scene) => deliverLate(scene, scene.link.hold()),
  },
  'a partition added': { target: 'admin', strike: addPartition },
  'every leader moved': { target: 'admin', strike: ({ admin, name }) => admin.moveLeaders(`${name}.`) },
  'a quota of 256 KiB/s': { target: 'admin', strike: throttle },
  'a broker restarted': { target: 'kafka', strike: ({ brokers, pick }) => restart([pick(brokers)], 'SIGTERM') },
  'one broker of three lost': {
    target: 'kafka',
    // It stays down until the other two have carried the round to its end.
    strike: ({ brokers, pick, finished }) => restart([pick(brokers)], 'SIGKILL', () => finished),
  },
  'every broker killed': { target: 'kafka', strike: ({ brokers }) => restart(brokers, 'SIGKILL') },
};

function onProcess(writer, strike) {
  return { target: writer, writer, strike };
}

function each(items, act) {
  return Promise.all(items.map(act));
}

async function freeze(service) {
  service.signal('SIGSTOP');
  await sleep(FREEZE_MS);
  service.signal('SIGCONT');
}

async function restart(servers, signal, whileDown = () => {}) {
  await each(servers, (server) => server.kill(signal));
  await whileDown();
  await each(servers, (server) => server.start());
}

/** Where it can do most harm: in the writer's next transaction, just before the results are written. */
async function deliverLate({ commits, writer, finished }, deliver) {
  let delivered = null;
  await commits.trap(
    { writer, step: 'write', toOutput: true },
    finished.catch(() => {}),
    (link) => {
      delivered = link.pause(
        sleep(OVERTAKE_MS)
          .then(deliver)
          .then(() => sleep(OVERTAKE_MS)),
      );
    },
  );
  await (delivered ?? deliver());
}

/** A replay keeps to the pipeline's own partitions, so a record that will be rejected shows that the new one is read. */
async function addPartition({ admin, name }) {
  const topic = `${name}.trips`;
  const partition = (await admin.addPartitions(topic, 1)) - 1;
  await admin.publish(topic, partition, ['not a trip']);
  const isRead = async () => (await admin.groupOffset(`${name}.enricher`, topic, partition)) >= 1;
  await eventually(`partition ${partition} of ${topic} to be read`, isRead, 90_000);
}

async function throttle({ admin, finished }) {
  await admin.setQuota('tripcast', 256 * 1024);
  await finished.finally(() => admin.setQuota('tripcast', null));
}

async function flush({ url }) {
  const client = new Redis(url);
  await client.flushall().finally(() => client.disconnect());
}
