import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
mkdirSync(scratch.path('node_modules'));
symlinkSync(packageFile('.'), scratch.path('node_modules/tripcast'));

const node = (...args) => spawnSync(process.execPath, args, { cwd: scratch.folder, encoding: 'utf8', timeout: 60_000 });

function compile(files, options) {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', ...options };
  scratch.write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
  const lines = node(packageFile('node_modules/typescript/bin/tsc'), '--listFiles').stdout.split('\n');
  return { errors: lines.filter((line) => line.includes('error TS')), files: lines };
}

describe('the package root', () => {
  it('loads no dependency and leaves nothing running when it is imported', () => {
    const refusePackages = `export const resolve = (name, context, next) => {
      if (/^(?!\\.|file:|node:|tripcast$)/.test(name)) throw new Error('It loaded ' + name);
      return next(name, context);
    }`;
    scratch.write('hooks.mjs', refusePackages);
    const script = `(await import('node:module')).register('./hooks.mjs', import.meta.url);
      console.log(Object.keys(await import('tripcast')).join());`;
    const { status, stdout, stderr } = node(scratch.write('import.mjs', script));
    expect([status, stderr, stdout]).toEqual([0, '', 'TripcastError,backtest,connect,followModel,loadModel\n']);
  });

  it("still fits code written against each release, with no other package's types, not even Node's", () => {
    const frozen = (name) => scratch.write(name, readFileSync(packageFile(`test/formats/fixtures/${name}`)));
    const { errors, files } = compile(['library-1.mts', 'library-2.mts'].map(frozen), {
      types: [],
      skipLibCheck: false,
    });
    expect(errors).toEqual([]);
    expect(files.filter((file) => /node_modules\/(?!@?typescript)/.test(file))).toEqual([]);
  });

  it("fits the examples and the manual's code", () => {
    const copied = (name) => scratch.write(`${name}.mts`, readFileSync(packageFile(`examples/${name}.ts`)));
    const blocks = [...readFileSync(packageFile('docs/library.md'), 'utf8').matchAll(/```ts\n(.*?)```/gs)];
    const manual = blocks.map(([, code], i) => scratch.write(`manual-${i}.mts`, code));
    const types = { types: ['node'], typeRoots: [packageFile('node_modules/@types')], skipLibCheck: true };
    expect(manual.length).toBeGreaterThan(2);
    expect(compile([copied('producer'), copied('consumer'), ...manual], types).errors).toEqual([]);
  });
});
