// Which test files `npm run test:unit` runs. A file's imports decide, so there is no list to keep.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Only through these does a test reach a broker, a server, a browser or another process. */
const OUTSIDE = /^(node:child_process|playwright-core|testcontainers)$|\/infra\/launcher\//;
const IMPORT = /^(?:import|export)\s(?:[^;]*?\sfrom\s)?'([^']+)';|\bimport\('([^']+)'\)/gm;

/** Follows imports through the other files under `folder`, but not into the product. */
function reachesOutside(file, folder, seen = new Set()) {
  if (seen.has(file) || !file.startsWith(folder)) return false;
  seen.add(file);
  return [...readFileSync(file, 'utf8').matchAll(IMPORT)].some(([, stated, dynamic]) => {
    const name = stated ?? dynamic;
    return OUTSIDE.test(name) || (/^\..*\.ts$/.test(name) && reachesOutside(join(dirname(file), name), folder, seen));
  });
}

/** The paths within `folder` of the test files that stay in their own process. */
export function unitTestsIn(folder) {
  const tests = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.test.ts'));
  return tests.filter((path) => !reachesOutside(join(folder, path), folder)).sort();
}
