import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../infra/launcher/ports.ts';
import { eventually } from '../support/tripcast-process.ts';
import { Supervised } from './supervised.ts';

/** Two enrichers, two trainers and, on request, two of ingest. `failed` rejects when a process ends that no fault has ended. */
export async function startServices(flags, { folder, env, trainerFlags }) {
  let fail = null;
  const failed = new Promise((_, reject) => {
    fail = (name, { status, stderr }) =>
      reject(new Error(`${name} ended with status ${status}: ${stderr.trim().split('\n').slice(-8).join('\n')}`));
  });
  failed.catch(() => {});
  const all = [];
  const supervise = (name, args, onEnd) => {
    all.push(new Supervised([...args, ...flags], { env, logFile: join(folder, `${name}.log`), onEnd }));
    return all.at(-1);
  };
  const service = async (name, ...args) => {
    const port = await freePort();
    const supervised = supervise(name, [...args, '--port', port], (result) => fail(name, result));
    return Object.assign(supervised, { url: `http://127.0.0.1:${port}` });
  };
  const enrichers = [await service('enricher-1', 'enrich'), await service('enricher-2', 'enrich')];
  const trainers = [
    await service('trainer-1', 'train', ...trainerFlags),
    await service('trainer-2', 'train', ...trainerFlags),
  ];
  const ingests = [];
  return {
    ingests,
    async addIngests(args) {
      for (const name of ['ingest-1', 'ingest-2']) ingests.push(await service(name, 'ingest', ...args));
    },
    enrichers,
    trainers,
    failed,
    untilReady: () => Promise.all([...ingests, ...enrichers, ...trainers].map(untilReady)),
    activeTrainer: () => eventually('an active trainer', () => findActive(trainers), 120_000),
    replay(args) {
      let supervised = null;
      const done = new Promise((resolve) => {
        const onEnd = (result) => (result.status === 0 ? resolve() : fail('replay', result));
        supervised = supervise('replay', ['replay', ...args, '--port', 0], onEnd);
      });
      return Object.assign(supervised, { done });
    },
    /** What each trainer logged on taking over: how long it took to restore the model, and the events it ran again. */
    recoveries: () =>
      ['trainer-1', 'trainer-2']
        .flatMap((name) => readFileSync(join(folder, `${name}.log`), 'utf8').split('\n'))
        .filter((line) => line.includes('"recoveryMs"'))
        .map((line) => JSON.parse(line)),
    close: () => Promise.all(all.map((supervised) => supervised.stop('SIGKILL'))),
  };
}

const get = (url) => fetch(url, { signal: AbortSignal.timeout(5000) }).catch(() => null);

function untilReady({ url }) {
  return eventually(`${url}/readyz`, async () => (await get(`${url}/readyz`))?.ok, 120_000);
}

async function findActive(trainers) {
  const pages = await Promise.all(trainers.map(async ({ url }) => (await get(`${url}/metrics`))?.text()));
  const active = trainers.filter((_, i) => /^tripcast_trainer_active\S* 1$/m.test(pages[i] ?? ''));
  return active.length === 1 ? active[0] : null;
}
