import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { tripcast } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const pages = ['README.md', ...readdirSync(packageFile('docs')).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);
const textOf = (page) => readFileSync(packageFile(page), 'utf8');

test.each(pages)('every link in %s leads to a file', (page) => {
  const targets = textOf(page).match(/(?<=\]\()(?!https?:|#)[^)#]+/g) ?? [];
  expect(targets.filter((target) => !existsSync(packageFile(join(dirname(page), target))))).toEqual([]);
});

describeWithStack("the README's commands", (stack) => {
  // The tests' own stack stands in for the one at the usual ports; test/install runs `stack up` itself.
  test('run one after the other, and the last prints a prediction for every trip', async () => {
    const env = { TRIPCAST_NAME: stack.pipeline(), TRIPCAST_KAFKA: stack.kafka, TRIPCAST_PORT: '0' };
    const lines = textOf('README.md').match(/^tripcast (?!stack up).*/gm);
    let last;
    const reports = {};
    for (const line of lines) {
      const words = line
        .replace('127.0.0.1:9092', stack.kafka)
        .replace('redis://127.0.0.1:6379', stack.redis)
        .split(' ');
      last = await tripcast(words.slice(1), { env, cwd: scratch.folder });
      expect(last.status, `${line}\n${last.stderr}`).toBe(0);
      reports[words[1]] = last.stdout;
    }
    expect(last.stdout.trimEnd().split('\n')).toHaveLength(20_000);
    expect(existsSync(scratch.path('report.html'))).toBe(true);
    expect(reports.run).toContain('MAE');
    expect(reports.backtest).toContain(reports.run.trimEnd());
  });
});

describeWithTools(['git'], 'a clone', ({ git }) => {
  test('ignores what the commands in the manual write', () => {
    const writing = /^(?:tripcast|kcat) .*/gm;
    const target = /(?<=(?:--out|--predictions|--html|--save-model|--write-table|models export| >) )[a-z][\w./-]+/g;
    const written = pages.flatMap((page) => textOf(page).match(writing)?.join('\n').match(target) ?? []);
    const repository = scratch.path('clone');
    execFileSync(git, ['init', '--quiet', repository]);
    copyFileSync(packageFile('.gitignore'), join(repository, '.gitignore'));
    const ignored = execFileSync(git, ['check-ignore', ...written], { cwd: repository, encoding: 'utf8' });
    expect(ignored.trimEnd().split('\n')).toEqual(written);
  });
});
