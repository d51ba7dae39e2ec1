// npm run bench -- [SUITE...] [--rounds N] [--scale X]
import { existsSync, readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { packageFile } from '../schemas/package-file.ts';
import type { Suite } from './harness/suite.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, scale: { type: 'string', default: '1' } },
});
const options = { rounds: Number(values.rounds), scale: Number(values.scale) };
const suites = readdirSync(packageFile('bench')).filter((name) => existsSync(packageFile(`bench/${name}/suite.ts`)));
if (positionals.some((name) => !suites.includes(name)) || !(options.rounds >= 1 && options.scale > 0)) {
  console.error(`Usage: npm run bench -- [${suites.join('|')}]... [--rounds N] [--scale X]`);
  process.exit(2);
}

const machine = `${cpus().length} cores (${cpus()[0].model.trim()}), ${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`${machine}, Node ${process.versions.node}; ${options.rounds} rounds at scale ${options.scale}\n`);
console.log('| work | beside | result | target | met | detail |\n| --- | --- | --- | --- | --- | --- |');
for (const name of positionals.length > 0 ? positionals : suites) {
  console.error(`Suite ${name}`);
  try {
    const suite: Suite = (await import(`./${name}/suite.ts`)).default;
    for await (const { work, beside, result, target, met, detail } of suite(options)) {
      console.log(`| ${[work, beside, result, target, met === null ? '' : met ? 'yes' : 'NO', detail].join(' | ')} |`);
    }
  } catch (error) {
    console.error(`Suite ${name} failed:`, error);
    process.exitCode = 1;
  }
}
