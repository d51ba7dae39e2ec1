import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadCommand } from '../../cli/catalog.ts';
import { flagName } from '../../cli/settings/setting.ts';

// A line a command: its name, a colon, and its flags, with `=` after each that takes a value.
const released = ['flags-1.txt', 'flags-2.txt'].flatMap((name) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')
    .trim()
    .split('\n'),
);

test.each(released.map((line) => line.split(': ')))(
  '%s still has every flag that was released',
  async (name, flags) => {
    const { settings } = await loadCommand(name);
    const present = Object.entries(settings).map(([key, { placeholder }]) => flagName(key) + (placeholder ? '=' : ''));
    expect(present).toEqual(expect.arrayContaining(flags.split(' ')));
  },
);
