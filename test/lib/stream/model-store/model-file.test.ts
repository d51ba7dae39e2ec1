import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readModelFile, writeModelFile } from '../../../../lib/stream/model-store/model-file.ts';
import { SAMPLES } from '../../../support/sample-records.ts';
import { bitsOf, versionMaker } from '../../../support/sample-versions.ts';
import { scratchFolder } from '../../../support/scratch.ts';

const scratch = scratchFolder();
const { next, made, content } = versionMaker();
next();
const reference = { stations: SAMPLES.stations, routes: SAMPLES.routes, zones: [] };
const model = { settings: content.settings, ...made.get(1), reference };
await writeModelFile(scratch.path('city.model'), model);
const good = readFileSync(scratch.path('city.model'));

describe('model file', () => {
  it('holds the version, the settings and the reference data', async () => {
    const read = await readModelFile(scratch.path('city.model'));
    expect([bitsOf(read), read.settings, read.reference]).toEqual([bitsOf(model), model.settings, reference]);
  });

  it.each([
    ['a table', 'id,time\n1,2\n', /is not a tripcast model/],
    ['an empty file', '', /is not a tripcast model/],
    ['a cut-off file', good.subarray(0, -1), /is damaged or cut off/],
    ['a changed byte', good.map((byte, i) => (i === 200 ? byte ^ 1 : byte)), /is damaged or cut off/],
    ['a newer format', 'tripcast model 2\n...', /has model format 2; this tripcast reads 1. Upgrade/],
  ])('refuses %s', async (_, bytes, message) => {
    await expect(readModelFile(scratch.write('bad.model', bytes))).rejects.toThrow(message);
  });

  it('says in one line why a path cannot be read or written, and leaves nothing behind', async () => {
    await expect(readModelFile(scratch.path('none'))).rejects.toThrow(/none: no such file or directory. Check/);
    await expect(readModelFile(scratch.folder)).rejects.toThrow(/on a directory. Check/);
    await expect(writeModelFile(scratch.path('no/where'), model)).rejects.toThrow(/no such file or directory. Choose/);
    expect(readdirSync(scratch.folder).filter((name) => name.includes('partial'))).toEqual([]);
  });
});
