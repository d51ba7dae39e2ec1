import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { expect, it } from 'vitest';
import { writeWhole } from '../../../../lib/base/files/write-whole.ts';
import { scratchFolder } from '../../../support/scratch.ts';

const scratch = scratchFolder();

it('replaces a file, and leaves no draft', async () => {
  const path = scratch.write('table.csv', 'old');
  await writeWhole(path, (draft) => writeFile(draft, 'new'));
  expect(readFileSync(path, 'utf8')).toBe('new');
  expect(readdirSync(scratch.folder)).toEqual(['table.csv']);
});

it('keeps the old file, and leaves no draft, when writing fails halfway', async () => {
  const path = scratch.write('table.csv', 'old');
  const halfway = async (draft) => {
    await writeFile(draft, 'ne');
    throw new Error('the disk is full');
  };
  await expect(writeWhole(path, halfway)).rejects.toThrow('the disk is full');
  expect(readFileSync(path, 'utf8')).toBe('old');
  expect(readdirSync(scratch.folder)).toEqual(['table.csv']);
});
