import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { eventually, startTripcast } from '../support/tripcast-process.ts';
import { followPage } from './follow-page.ts';

const scratch = scratchFolder();
const pages = ['README.md', ...readdirSync(packageFile('docs')).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);
const textOf = (page) => readFileSync(packageFile(page), 'utf8');

const anchorsOf = (page) =>
  (textOf(page).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('every link in %s leads to a file, and to a heading if it names one', (page) => {
  const links = textOf(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  const broken = links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(packageFile(target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the index links to every page of the manual', () => {
  const names = pages.filter((page) => !page.endsWith('README.md')).map((page) => basename(page));
  expect(names.filter((name) => !textOf('docs/README.md').includes(`](${name})`))).toEqual([]);
});

test('the README and the tutorials name no port that `stack up` may have had to leave', () => {
  const followed = pages.filter((page) => page === 'README.md' || page.includes('tutorial'));
  expect(followed.filter((page) => /\b(9092|6379)\b/.test(textOf(page)))).toEqual([]);
});

test('the first request in the page on HTTP names places that the city of `npm start` has', async () => {
  const running = startTripcast(['run', '--port', '0']);
  onTestFinished(() => running.stop());
  const [url] = await eventually('its address', () => running.stderr.match(/http:\S+(?=\n)/));
  const [path] = textOf('docs/http.md').match(/(?<=^curl .*:8080)[^' ]+/m);
  const answer = await eventually('a version', async () => {
    const response = await fetch(url + path);
    return response.status !== 503 && response.json();
  });
  expect(answer.geodesicMetres).toBeGreaterThan(0);
  expect(answer.warnings).toBeUndefined();
});

describeWithStack("the README's commands", (stack) => {
  test('give the same report from a file and through Kafka, and a prediction for every trip', async () => {
    const { printedBy } = await followPage('README.md', scratch.folder, stack);
    expect(printedBy('tripcast tail').trimEnd().split('\n')).toHaveLength(10_000);
    expect(existsSync(scratch.path('report.html'))).toBe(true);
    expect(printedBy('tripcast run')).toContain('MAE');
    expect(printedBy('tripcast backtest')).toContain(printedBy('tripcast run').trimEnd());
  });
});

describeWithTools(['git'], 'a clone', ({ git }) => {
  test('ignores what the commands in the manual write', () => {
    const writing = /^(?:tripcast|kcat|node|printf) .*/gm;
    const target = /(?<=(?:--out|--predictions|--html|--save-model|--write-table|models export| >) )[a-z][\w./-]+/g;
    const written = pages.flatMap((page) => textOf(page).match(writing)?.join('\n').match(target) ?? []);
    const repository = scratch.path('clone');
    execFileSync(git, ['init', '--quiet', repository]);
    copyFileSync(packageFile('.gitignore'), join(repository, '.gitignore'));
    const ignored = execFileSync(git, ['check-ignore', ...written], { cwd: repository, encoding: 'utf8' });
    expect(ignored.trimEnd().split('\n')).toEqual(written);
  });
});
