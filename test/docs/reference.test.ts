import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CATALOG, loadCommand } from '../../cli/catalog.ts';
import { flagName } from '../../cli/settings/setting.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { referencePage } from '../../scripts/reference-page.ts';

test('the reference page is what `npm run reference` writes', async () => {
  expect(readFileSync(packageFile('docs/reference.md'), 'utf8')).toBe(await referencePage());
});

test.each(CATALOG.map(({ name }) => name))('the help of %s has an example, with flags that it knows', async (name) => {
  const { examples, settings } = await loadCommand(name);
  const own = examples
    .flatMap((line) => line.split(`tripcast ${name}`).slice(1))
    .map((rest) => rest.split(/ \| |&&/)[0]);
  const flags = own.flatMap((words) => words.match(/(?<= --)[a-z-]+/g) ?? []);
  expect(own.length).toBeGreaterThan(0);
  expect(['config', ...Object.keys(settings).map(flagName)]).toEqual(expect.arrayContaining(flags));
});
