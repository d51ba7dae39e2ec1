// Compiles the source tree into dist/, which mirrors it, and then makes the bundles there.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc');
// `npm run typecheck` checks types; a build only has to emit.
const { status } = spawnSync(process.execPath, [tsc, '--noCheck'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
await import('./bundle-commands.mjs');
chmodSync('dist/cli/main.js', 0o755);
if (existsSync('scripts/bundle-dashboard.mjs')) await import('./bundle-dashboard.mjs');
