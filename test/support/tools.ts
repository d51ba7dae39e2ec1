import { spawnSync } from 'node:child_process';
import { describe, it } from 'vitest';
import { findProgram } from '../../infra/launcher/programs.ts';

const PYTHON_CLIENT = ['-c', 'import confluent_kafka, fastavro'];

const TOOLS = {
  chromium: { names: ['chromium', 'chromium-browser', 'google-chrome'], install: 'apt-get install chromium' },
  curl: { install: 'apt-get install curl' },
  git: { install: 'apt-get install git' },
  javac: { install: 'apt-get install default-jdk-headless' },
  jq: { install: 'apt-get install jq' },
  kcat: { install: 'apt-get install kcat' },
  openssl: { install: 'apt-get install openssl' },
  prometheus: { install: 'apt-get install prometheus' },
  promtool: { install: 'apt-get install prometheus' },
  sentinel: { names: ['redis-sentinel'], install: 'apt-get install redis-sentinel' },
  python: { names: ['python3'], check: PYTHON_CLIENT, install: 'pip install confluent-kafka fastavro' },
};

/** A tool's path, or null. `python` is one that has confluent-kafka and fastavro. */
export function toolPath(tool) {
  const { names = [tool], check } = TOOLS[tool];
  const path = findProgram(...names);
  return path && (!check || spawnSync(path, check).status === 0) ? path : null;
}

/** `describe` for suites that need outside programs. The suite gets their paths, as in `({ chromium }) => …`. */
export function describeWithTools(tools, name, suite) {
  const paths = Object.fromEntries(tools.map((tool) => [tool, toolPath(tool)]));
  const lacking = tools.filter((tool) => paths[tool] === null).map((tool) => `${tool} (${TOOLS[tool].install})`);
  describeUnless(lacking.length > 0 && `it needs ${lacking.join(' and ')}.`, name, () => suite(paths));
}

/** A suite that cannot run is skipped, and says why. In CI it fails instead. */
export function describeUnless(problem, name, suite) {
  if (!problem) return describe(name, suite);
  if (!process.env.CI) process.stderr.write(`SKIPPED "${name}": ${problem}\n`);
  describe(name, () => {
    it.skipIf(!process.env.CI)('has what it needs', () => {
      throw new Error(`CI skips nothing: ${problem}`);
    });
  });
}
