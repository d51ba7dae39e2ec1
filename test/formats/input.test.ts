import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { CLEAN, read } from '../lib/input/sample-files.ts';
import { scratchFolder } from '../support/scratch.ts';

const { write } = scratchFolder();

// A pipeline remembers the digests of what it replayed. Were they made another way, it would replay those files again.
it("keeps a file's digest the SHA-256 of its unpacked text, and its rows' ids made from that", async () => {
  const digest = createHash('sha256').update(CLEAN).digest('hex');
  const { sources, rows } = await read(write('trips.csv.gz', gzipSync(CLEAN)));
  expect(sources[0].digest).toBe(digest);
  expect(rows[4].start.id).toBe(`${digest.slice(0, 12)}-5`);
});
