import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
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
    for (const line of lines) {
      const words = line
        .replace('127.0.0.1:9092', stack.kafka)
        .replace('redis://127.0.0.1:6379', stack.redis)
        .split(' ');
      last = await tripcast(words.slice(1), { env, cwd: scratch.folder });
      expect(last.status, `${line}\n${last.stderr}`).toBe(0);
    }
    expect(last.stdout.trimEnd().split('\n')).toHaveLength(20_000);
    expect(existsSync(scratch.path('report.html'))).toBe(true);
  });
});
