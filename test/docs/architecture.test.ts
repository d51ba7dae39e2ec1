// Follows the page's recipes to the letter, in a copy of the source.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { MODELS } from '../../lib/core/models/model-table.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { conforms } from '../lib/core/models/conformance.ts';
import { TRIPS } from '../lib/core/models/streams.ts';
import { scratchFolder } from '../support/scratch.ts';

const copy = scratchFolder();
const read = (path) => readFileSync(path, 'utf8');

/** Puts each added line after the line above it. */
function patched(text, diff) {
  const lines = diff.split('\n');
  return lines.reduce((result, line, at) => {
    if (!line.startsWith('+') || result.includes(line.slice(1))) return result;
    const above = `${lines[at - 1].slice(1)}\n`;
    expect(result).toContain(above);
    return result.replace(above, `${above}${line.slice(1)}\n`);
  }, text);
}

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy.folder, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const tripcast = (line) => node('dist/cli/main.js', ...line.split(' '));

const { include } = JSON.parse(read(packageFile('tsconfig.json')));
for (const path of [...include, 'tsconfig.json', 'package.json']) {
  cpSync(packageFile(path), copy.path(path), { recursive: true });
}
symlinkSync(packageFile('node_modules'), copy.path('node_modules'));
const blocks = read(packageFile('docs/architecture.md')).matchAll(/```(ts|diff)\n\/\/ (\S+)\n(.*?)```/gs);
for (const [, kind, path, code] of blocks)
  copy.write(path, kind === 'ts' ? code : patched(read(copy.path(path)), code));
MODELS.rider_pace = { trips: (await import(copy.path('lib/core/models/trips/rider-pace.ts'))).riderPace };

describe("the recipe's model", () => conforms('rider_pace', TRIPS));

describe('the product, with both recipes followed', () => {
  let report;
  beforeAll(() => {
    node('node_modules/typescript/bin/tsc');
    tripcast('simulate --out city --trips 3000');
    report = tripcast('backtest city --model rider_pace --save-model city.model');
  });

  test('serves the model and scores the baseline beside it', () => {
    expect(report).toMatch(/rider_pace \(served\) +2,\d{3} /);
    expect(report).toMatch(/last outcome +2,\d{3} .* lower/);
  });

  test("starts warm from the model's file", () => {
    const cold = JSON.parse(tripcast('backtest city --model rider_pace --json'));
    const warm = JSON.parse(tripcast('backtest city --from-model city.model --json'));
    expect(warm.settings.model).toBe('rider_pace');
    expect(warm.scores.served.mae).toBeLessThan(cold.scores.served.mae);
  });
});
