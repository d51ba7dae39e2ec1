import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const folder = process.env.TEST_DATA_DIR;
const present = Boolean(folder && existsSync(folder));

export const realData = (path) => join(resolve(folder ?? '.'), path);

/** `describe` for suites that need the operators' own files, which may not be redistributed. */
export function describeWithRealData(name, suite) {
  if (!present) process.stderr.write(`SKIPPED "${name}": set TEST_DATA_DIR to the folder of real data.\n`);
  describe.skipIf(!present)(name, suite);
}
