// The first release, built from this repository's own history.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../schemas/package-file.ts';

export const RELEASE = '928230e';
const git = ['-C', packageFile('.')];

/** False in a shallow clone, or in a copy without its history. */
export const hasRelease = () => spawnSync('git', [...git, 'cat-file', '-e', `${RELEASE}^{commit}`]).status === 0;

/** The path of its command line. It is built once, under .cache, where it finds this checkout's dependencies. */
export function releasedMain() {
  const folder = packageFile(`.cache/release-${RELEASE}`);
  if (!existsSync(folder)) {
    const draft = `${folder}.${process.pid}`;
    mkdirSync(draft, { recursive: true });
    const input = execFileSync('git', [...git, 'archive', RELEASE, '--', '.', ':!test', ':!docs'], {
      maxBuffer: 2 ** 28,
    });
    execFileSync('tar', ['-x', '-C', draft], { input });
    execFileSync(process.execPath, [join(draft, 'scripts/build.mjs')]);
    renameSync(draft, folder);
  }
  return join(folder, 'dist/cli/main.js');
}
