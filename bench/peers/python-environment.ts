import { join } from 'node:path';
import { cached } from '../../infra/launcher/cache.ts';
import { findProgram, runProgram } from '../../infra/launcher/programs.ts';
import { packageFile } from '../../schemas/package-file.ts';

/** The versions that the documented figures were measured with. They need Python 3.11 or later. */
const VERSIONS: Readonly<Record<string, string>> = {
  lightgbm: '4.7.0',
  numpy: '2.4.6',
  pyspark: '4.3.0',
  quixstreams: '3.28.1',
  river: '0.27.0',
  'scikit-learn': '1.9.1',
  vowpalwabbit: '9.11.9',
};
const INSTALL_TIMEOUT_MS = 30 * 60_000;

/** One environment serves every comparison of models. */
export const MODEL_PACKAGES = ['lightgbm', 'numpy', 'river', 'vowpalwabbit'];

export const peerScript = (name: string): string => packageFile(`bench/peers/${name}`);

export function versionOf(name: string): string {
  if (!Object.hasOwn(VERSIONS, name)) throw new Error(`Pin a version of ${name} in bench/peers/python-environment.ts.`);
  return VERSIONS[name];
}

/** The interpreter of a virtual environment with these packages, installed into the user's cache on first use. */
export async function pythonWith(packages: readonly string[]): Promise<string> {
  const pins = packages.toSorted().map((name) => `${name}==${versionOf(name)}`);
  const folder = await cached(`python-${pins.join('+').replaceAll('==', '-')}`, async (draft) => {
    const python = findProgram('python3');
    if (python === null) throw new Error('The peers need python3, 3.11 or later, on the PATH.');
    console.error(`Installing ${pins.join(', ')}`);
    await runProgram(python, ['-m', 'venv', draft]);
    await runProgram(interpreterIn(draft), ['-m', 'pip', 'install', '--quiet', '--no-compile', ...pins], {
      timeoutMs: INSTALL_TIMEOUT_MS,
    });
  });
  return interpreterIn(folder);
}

const interpreterIn = (folder: string): string => join(folder, 'bin', 'python');
