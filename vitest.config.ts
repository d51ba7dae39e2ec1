import { pathToFileURL } from 'node:url';
import { defineConfig } from 'vitest/config';
import { packageFile } from './schemas/package-file.ts';
// The global setups load the product in this process.
import './scripts/run-source.mjs';
import { unitTestsIn } from './test/support/unit-tests.ts';

const root = packageFile('.').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const PRODUCT = new RegExp(`^${root}(cli|client|pipeline|services|lib|schemas|infra)/`);

// `vitest --mode unit` leaves out the files that need another process, and the suites on real data.
export default defineConfig(({ mode }) => ({
  test: {
    include:
      mode === 'unit'
        ? unitTestsIn(packageFile('test')).map((path) => `test/${path}`)
        : [mode === 'connect' ? 'test/interop/connect/*.slow.ts' : 'test/**/*.test.ts'],
    env: mode === 'unit' ? { TEST_DATA_DIR: '' } : {},
    // Node loads the product itself. Vitest would put each import behind a getter, which makes the models far slower.
    server: { deps: { external: [PRODUCT] } },
    execArgv: [
      `--import=${pathToFileURL(packageFile('scripts/run-source.mjs')).href}`,
      '--enable-source-maps',
      // From a small heap, V8 would collect all of it again and again as it grows.
      '--initial-old-space-size=500',
    ],
    // Files share their workers' modules, which spares loading and compiling the product again for each.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    globalSetup:
      mode === 'unit' ? 'test/support/bundle-setup.ts' : ['test/support/build-setup.ts', 'test/support/stack-setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // While one file waits for a broker's time-outs, two others keep the cores busy.
    maxWorkers: mode === 'unit' ? 2 : 3,
  },
}));
