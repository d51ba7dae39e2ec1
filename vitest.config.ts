import { defineConfig } from 'vitest/config';
import { packageFile } from './schemas/package-file.ts';
import { unitTestsIn } from './test/support/unit-tests.ts';

// `vitest --mode unit` leaves out the files that need another process, and the suites on real data.
export default defineConfig(({ mode }) => ({
  test: {
    include:
      mode === 'unit'
        ? unitTestsIn(packageFile('test')).map((path) => `test/${path}`)
        : [mode === 'connect' ? 'test/interop/connect/*.slow.ts' : 'test/**/*.test.ts'],
    env: mode === 'unit' ? { TEST_DATA_DIR: '' } : {},
    // Unit tests share their workers' modules, which spares loading the product again for every file.
    isolate: mode !== 'unit',
    globalSetup: ['test/support/build-setup.ts', 'test/support/stack-setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // While one file waits for a broker's time-outs, two others keep the cores busy.
    maxWorkers: mode === 'unit' ? 2 : 3,
  },
}));
