// Installs the package as a stranger would. Works on a copy, as packing rebuilds the dist/ that other tests run.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { privateServersProblem } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless, describeWithTools } from '../support/tools.ts';

const scratch = scratchFolder();
const source = scratch.path('source');
const stackProblem = await privateServersProblem();
const TRIPS = 1500;
// `npm test` hands its own package's settings down, which a stranger's shell would not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV|TRIPCAST_)/.test(name),
  ),
);
// A git install takes the development tools too. Their optional addons would fetch Node's headers and compile for a minute.
env.npm_config_nodedir = scratch.path('no-headers');

async function run(cwd, program, ...args) {
  const failed = (error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`));
  return (await promisify(execFile)(program, args.map(String), { cwd, env, maxBuffer: 2 ** 26 }).catch(failed)).stdout;
}

const filesIn = (folder) => readdirSync(folder, { recursive: true }).filter((path) => !path.startsWith('node_modules'));

async function commitCopy(git) {
  const filter = (path) => !['node_modules', 'dist', '.git', '.cache'].includes(basename(path));
  cpSync(packageFile('.'), source, { recursive: true, filter });
  writeFileSync(join(source, 'private-trips.csv'), 'left,in,a,checkout\n');
  await run(source, git, 'init', '--quiet');
  await run(source, git, 'add', '--all');
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await run(source, git, ...author, 'commit', '--quiet', '--message', 'Copy');
}

async function packTarball() {
  symlinkSync(packageFile('node_modules'), join(source, 'node_modules'));
  await run(source, 'npm', 'pack', '--pack-destination', scratch.folder);
}

const tarball = () => scratch.path(readdirSync(scratch.folder).find((name) => name.endsWith('.tgz')));

async function install(home, ...args) {
  mkdirSync(home);
  writeFileSync(join(home, 'package.json'), '{"private": true, "type": "module"}');
  await run(home, 'npm', 'install', '--engine-strict', '--prefer-offline', '--no-audit', '--no-fund', ...args);
}

const homeOf = (origin) => scratch.path(origin.replace(/\W+/g, ' '));

/** The digest of each of the package's files, and the names of the packages beside it. */
function contentOf(home) {
  const folder = join(home, 'node_modules', 'tripcast');
  const files = filesIn(folder).filter((path) => statSync(join(folder, path)).isFile());
  const digestOf = (path) =>
    createHash('sha1')
      .update(readFileSync(join(folder, path)))
      .digest('hex');
  return {
    files: Object.fromEntries(files.map((path) => [path, digestOf(path)])),
    packages: readdirSync(join(home, 'node_modules')).sort(),
  };
}

describeWithTools(['git'], 'tripcast, installed', ({ git }) => {
  beforeAll(() => commitCopy(git).then(packTarball), 600_000);

  describe("from npm pack's tarball", () => {
    const home = homeOf("npm pack's tarball");
    const installed = join(home, 'node_modules', 'tripcast');
    const tripcast = async (...args) => JSON.parse(await run(home, 'node_modules/.bin/tripcast', ...args, '--json'));
    let city = null;

    beforeAll(async () => {
      await install(home, tarball());
      city = (await tripcast('simulate', '--trips', TRIPS, '--station-count', 20)).files;
    }, 600_000);

    // So all that follows holds for that one too.
    it('is byte for byte what a git URL installs, whose command runs', { timeout: 600_000 }, async () => {
      const other = homeOf('a git URL');
      await install(other, `git+file://${source}`);
      expect(contentOf(other)).toEqual(contentOf(home));
      expect(await run(other, 'node_modules/.bin/tripcast', '--help')).toContain('backtest');
    });

    it('holds the schemas, recipes, launcher and deployment files', () => {
      const shipped = (folder, pattern) =>
        filesIn(join(source, folder))
          .filter((path) => pattern.test(path))
          .map((path) => `${folder}/${path}`);
      const wanted = [
        shipped('schemas', /\.avsc$/),
        shipped('examples', /\.yaml$/),
        shipped('infra', /\.(xml|ya?ml|json)$/),
      ];
      for (const paths of wanted) expect(paths.length).toBeGreaterThan(2);
      expect(filesIn(installed)).toEqual(expect.arrayContaining([...wanted.flat(), 'LICENSE']));
      expect(filesIn(installed)).toEqual(expect.arrayContaining(['CHANGELOG.md', 'SECURITY.md', 'docs/runbook.md']));
    });

    it('holds no tests, benchmarks or data', () => {
      const stray = /(^|\/)(test|bench|fixtures)\/|\.test\.|\.(csv|tsv|parquet|xlsx|zip|jar)$/;
      expect(filesIn(installed).filter((path) => stray.test(path))).toEqual([]);
    });

    it('runs the embedded pipeline', async () => {
      const flags = ['--stations', city.stations, '--exit', '--speed', 'max', '--port', 0];
      expect((await tripcast('run', city.trips, ...flags)).rows.predicted).toBe(TRIPS);
    });

    it('backtests, and writes the dashboard as a page', async () => {
      const { rows } = await tripcast('backtest', city.trips, '--stations', city.stations, '--html', 'report.html');
      expect(rows.predicted).toBe(TRIPS);
      expect(readFileSync(join(home, 'report.html'), 'utf8')).toMatch(/<style[\s\S]*<script/);
    });

    it('gives a program the library, with types that catch a mistake', async () => {
      cpSync(new URL('fixtures/program.ts', import.meta.url), join(home, 'program.ts'));
      const types = ['--typeRoots', packageFile('node_modules/@types'), '--types', 'node'];
      await run(home, packageFile('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', ...types, 'program.ts');
      const printed = JSON.parse(await run(home, process.execPath, 'program.js', city.trips, city.stations));
      expect(printed).toEqual({ predicted: TRIPS, ordered: true, schema: 'Prediction' });
    });
  });

  describe('without its optional packages', () => {
    const home = scratch.path('lean');
    const tripcast = (...args) => run(home, 'node_modules/.bin/tripcast', ...args);
    beforeAll(() => install(home, '--omit=optional', tarball()), 600_000);

    it("lacks DuckDB's binary, and each command that reads a file says how to get it", async () => {
      expect(filesIn(join(home, 'node_modules')).filter((path) => path.includes('libduckdb'))).toEqual([]);
      await tripcast('simulate', '--out', 'city', '--trips', 50);
      for (const command of ['backtest', 'describe']) {
        await expect(tripcast(command, 'city')).rejects.toThrow(/^tripcast: .* needs DuckDB.*--include=optional/m);
      }
    });

    describeUnless(stackProblem, 'with its own stack', () => {
      const stack = (...args) => tripcast('stack', ...args, '--stack-folder', 'stack', '--json');
      afterAll(() => stack('down', '--wipe'));

      it('starts Kafka and Redis, and prints the predictions that a whole install makes there', async () => {
        const [kafka, redis] = [`127.0.0.1:${await freePort()}`, `redis://127.0.0.1:${await freePort()}`];
        const flags = ['--kafka', kafka, '--redis', redis];
        expect(JSON.parse(await stack('up', ...flags))).toEqual({ kafka, redis });
        const whole = homeOf("npm pack's tarball");
        await run(
          whole,
          'node_modules/.bin/tripcast',
          'run',
          join(home, 'city'),
          '--exit',
          '--speed',
          'max',
          '--port',
          0,
          ...flags,
        );
        const tail = await tripcast('tail', '--from-beginning', '--idle-exit', 1, ...flags);
        expect(tail.trimEnd().split('\n')).toHaveLength(50);
      });
    });
  });
});
