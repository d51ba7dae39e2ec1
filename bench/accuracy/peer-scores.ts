import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cached, cachePath } from '../../infra/launcher/cache.ts';
import { measure } from '../harness/measured-process.ts';
import { MODEL_PACKAGES, peerScript, pythonWith, versionOf } from '../peers/python-environment.ts';

export const PEERS = { river: 'River', vowpalwabbit: 'Vowpal Wabbit', lightgbm: 'retrained LightGBM' } as const;
export type Peer = keyof typeof PEERS;

/** A peer's score at one setting of its grid. */
export interface Trial {
  readonly setting: string;
  readonly n: number;
  readonly error: number;
  /** Of trips: the median of actual ÷ predicted. */
  readonly ratio?: number;
}

const SCRIPTS = ['accuracy.py', 'event_file.py', 'river_model.py', 'signals.py', 'trip_features.py'];

/** `cached` runs no peer, and gives no trials for one that has not been run. `fresh` runs it in any case. */
export type PeerRuns = 'cached' | 'missing' | 'fresh';

/** Best first. They are kept for as long as the events, the peer's version and its scripts stay the same. */
export async function trialsOf(peer: Peer, events: string, runs: PeerRuns): Promise<Trial[]> {
  const hash = createHash('sha256').update(events);
  for (const script of SCRIPTS) hash.update(await readFile(peerScript(script)));
  const name = join('accuracy', `${peer}-${versionOf(peer)}-${hash.digest('hex').slice(0, 16)}`);
  if (runs === 'cached' && !existsSync(cachePath(name))) return [];
  if (runs === 'fresh') await rm(cachePath(name), { recursive: true, force: true });
  const folder = await cached(name, async (draft) => {
    const python = await pythonWith(MODEL_PACKAGES);
    const input = join(draft, 'events.jsonl');
    await writeFile(input, events);
    const { stdout, cpuSeconds } = await measure([python, peerScript('accuracy.py'), peer, input]);
    console.error(`  tuned ${PEERS[peer]} in ${Math.round(cpuSeconds)} s of CPU time`);
    await writeFile(join(draft, 'trials.json'), stdout);
    await rm(input);
  });
  const trials: Trial[] = JSON.parse(await readFile(join(folder, 'trials.json'), 'utf8'));
  return trials.toSorted((a, b) => a.error - b.error);
}
