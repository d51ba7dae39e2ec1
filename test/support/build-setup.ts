// Vitest's global setup. Child processes and the dashboard's page run what is in dist/, so every run first
// brings that up to date with the source.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../schemas/package-file.ts';

/** A build writes both. The unit tests write the second alone. */
const BUILT = ['dist/cli/main.js', 'dist/services/server/dashboard/bundle.js'];

const changedAt = (path) => statSync(packageFile(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function buildIfStale() {
  const folders = JSON.parse(readFileSync(packageFile('tsconfig.json'), 'utf8')).include;
  const sources = folders.flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true }).map((path) => join(folder, path)),
  );
  const builtAt = Math.min(...BUILT.map(changedAt));
  if (sources.every((path) => changedAt(path) < builtAt)) return;
  execFileSync(process.execPath, [packageFile('scripts/build.mjs')], { stdio: 'inherit' });
}

export default function setup(project) {
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
