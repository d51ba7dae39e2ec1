import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

/** Downloads are kept outside the package, which may be read-only and is replaced by every install. */
export function cachePath(name: string): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tripcast', name);
}

/** The folder `name`, filled on first use. It appears whole or not at all, so a broken download is never reused. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = cachePath(name);
  if (existsSync(folder)) return folder;
  await mkdir(dirname(folder), { recursive: true });
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await fill(draft);
    await rename(draft, folder);
  } catch (error) {
    const filledByAnother = existsSync(folder);
    if (!filledByAnother) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}
