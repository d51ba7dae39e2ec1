import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readModelFile } from '../../lib/stream/model-store/model-file.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { eventually, tripcast } from '../support/tripcast-process.ts';
import { prepareCity } from './city.ts';
import { startJudge } from './judge.ts';
import { playRound } from './round.ts';
import { startServices } from './services.ts';
import { SOURCES } from './sources.ts';

export const BREAKS = ['outputs-first', 'position-first'];

/**
 * How long the last results, and Redis's copy of the last version, may be in coming. It is as long as a round may take:
 * of live events, the last trip may be predicted while another partition still waits for a broker.
 */
const SETTLE_MS = 360_000;
/** One for each broker, so that a commit of results spans them all. */
const RESULT_PARTITIONS = 3;
/** A run that has failed already may never settle. */
const FAILED_SETTLE_MS = 3000;

/**
 * Streams a simulated city through a new pipeline on `cluster` under `rounds` of faults, and judges the result
 * as its `source` says. Inputs and logs go to `folder`. `broken` is one of BREAKS, to show that the check can fail.
 */
export async function runChaos(cluster, options) {
  const { seed, trips, rounds, folder, source = 'replay', broken = null, trainerFlags = [], say } = options;
  const { cityFlags, open } = SOURCES[source];
  const name = `chaos-${randomBytes(4).toString('hex')}`;
  const flags = [...cluster.flags(name), '--result-partitions', RESULT_PARTITIONS];
  const services = await startServices(flags, { folder, env: environmentFor(broken), trainerFlags });
  let judge = null;
  const play = async () => {
    const city = await prepareCity(folder, { seed, trips, rounds: rounds.length, cityFlags });
    await services.untilReady();
    const input = await open({ city, services, cluster, name });
    judge = await startJudge(cluster.direct, name);
    const struck = [];
    for (const [i, faults] of rounds.entries()) {
      say?.(`Round ${i + 1} of ${rounds.length}: ${faults.map(({ kind }) => kind).join('; ')}`);
      const round = { part: city.parts[i], play: () => input.play(i), faults };
      struck.push(await playRound({ cluster, services, judge, name }, round));
    }
    const exportVersion = () => exportedVersion(cluster.flags(name), join(folder, 'pipeline.model'));
    return {
      struck: struck.flat(),
      recoveries: services.recoveries(),
      ...(await verdictOf(input, judge, exportVersion, broken ? FAILED_SETTLE_MS : SETTLE_MS)),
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

async function verdictOf({ compare, isLastVersion }, judge, exportVersion, patienceMs) {
  // Giving up is no error here: what is still missing is then counted as lost or different.
  const settled = (probe, ms) => eventually('the end', probe, ms).catch(() => false);
  const isWhole = await settled(() => Object.values(compare(judge.seen)).every(({ lost }) => lost === 0), patienceMs);
  const isStored = async () => isLastVersion(await exportVersion(), judge.seen);
  const sameLastVersion = await settled(isStored, isWhole ? patienceMs : FAILED_SETTLE_MS);
  return { ...compare(await judge.finish()), sameLastVersion };
}

async function exportedVersion(flags, file) {
  if ((await tripcast(['models', 'export', file, ...flags])).status !== 0) return null;
  const { info, parameters } = await readModelFile(file);
  return { info, parameters };
}
