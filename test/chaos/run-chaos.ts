import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { readModelFile } from '../../lib/stream/model-store/model-file.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { eventually, tripcast } from '../support/tripcast-process.ts';
import { prepareCity } from './city.ts';
import { startJudge } from './judge.ts';
import { playRound } from './round.ts';
import { startServices } from './services.ts';
import { compareRecords } from './verdict.ts';

export const BREAKS = ['outputs-first', 'position-first'];

/** How long the last outcomes, and Redis's copy of the last version, may be in coming. */
const SETTLE_MS = 60_000;
/** A run that has failed already may never settle. */
const FAILED_SETTLE_MS = 3000;

/**
 * Streams a simulated city through a new pipeline on `cluster` under `rounds` of faults, and compares the result
 * with a backtest. Inputs and logs go to `folder`. `broken` is one of BREAKS, to show that the check can fail.
 */
export async function runChaos(cluster, { seed, trips, rounds, folder, broken = null, trainerFlags = [], say }) {
  const name = `chaos-${randomBytes(4).toString('hex')}`;
  const services = await startServices(cluster.flags(name), { folder, env: environmentFor(broken), trainerFlags });
  let judge = null;
  const play = async () => {
    const city = await prepareCity(folder, { seed, trips, rounds: rounds.length });
    await services.untilReady();
    judge = await startJudge(cluster.direct, name);
    const struck = [];
    for (const [i, faults] of rounds.entries()) {
      say?.(`Round ${i + 1} of ${rounds.length}: ${faults.map(({ kind }) => kind).join('; ')}`);
      const flags = [...city.referenceFlags, ...(i === rounds.length - 1 ? ['--flush'] : [])];
      struck.push(await playRound({ cluster, services, judge, name }, { part: city.parts[i], flags, faults }));
    }
    const exportVersion = () => exportedVersion(cluster.flags(name), join(folder, 'pipeline.model'));
    return {
      struck: struck.flat(),
      recoveries: services.recoveries(),
      ...(await verdictOf(city.expected, judge, exportVersion)),
    };
  };
  try {
    return await Promise.race([play(), services.failed]);
  } finally {
    judge?.close();
    await services.close();
  }
}

function environmentFor(broken) {
  const saboteur = pathToFileURL(packageFile('test/chaos/broken-commit.mjs'));
  return broken === null ? {} : { CHAOS_BREAK: broken, NODE_OPTIONS: `--import=${saboteur}` };
}

async function verdictOf(expected, judge, exportVersion) {
  const { lost, doubled } = compareRecords(expected.predictions, judge.seen.predictions);
  const patienceMs = lost + doubled > 0 ? FAILED_SETTLE_MS : SETTLE_MS;
  // Giving up is no error here: what is still missing is then counted as lost or different.
  const settled = (probe) => eventually('the end', probe, patienceMs).catch(() => false);
  const lastEnd = expected.outcomes.reduce((last, { time, actual }) => Math.max(last, time + 1000 * actual), 0);
  await settled(() => judge.seen.outcomes.at(-1)?.outcomeTime >= lastEnd);
  const sameLastVersion = await settled(async () => isDeepStrictEqual(await exportVersion(), expected.lastVersion));
  const seen = await judge.finish();
  return {
    predictions: compareRecords(expected.predictions, seen.predictions),
    outcomes: compareRecords(expected.outcomes, seen.outcomes),
    lastVersion: expected.lastVersion.info.version,
    sameLastVersion,
  };
}

async function exportedVersion(flags, file) {
  if ((await tripcast(['models', 'export', file, ...flags])).status !== 0) return null;
  const { info, parameters } = await readModelFile(file);
  return { info, parameters };
}
