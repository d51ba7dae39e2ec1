import { expect, it } from 'vitest';
import { scratchFolder } from './scratch.ts';
import { unitTestsIn } from './unit-tests.ts';

const { folder, write } = scratchFolder();

it('a test is a unit test unless it, or what it imports, starts a process, a server or a browser', () => {
  write('sums.ts', "import './plain.test.ts';");
  write('plain.test.ts', "import { it } from 'vitest';\nimport { sum } from './sums.ts';");
  write('runner.ts', "import {\n  spawn,\n} from 'node:child_process';");
  write('command.test.ts', "import { run } from './runner.ts';");
  write('page.test.ts', "import { chromium } from 'playwright-core';");
  write('broker.test.ts', "import { stackUp } from '../infra/launcher/local-stack.ts';");
  expect(unitTestsIn(folder)).toEqual(['plain.test.ts']);
});
