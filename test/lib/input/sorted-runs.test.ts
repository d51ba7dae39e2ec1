import fc from 'fast-check';
import { expect, it } from 'vitest';
import { mergeRuns } from '../../../lib/input/rows/merge-runs.ts';
import { RunFile, RunWriter } from '../../../lib/input/rows/sorted-runs.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { path } = scratchFolder();

function sortedThroughDisk(times, width, runRows) {
  const file = new RunFile(path('runs'));
  const writer = new RunWriter(file, width, runRows);
  for (const [row, time] of times.entries())
    writer.add(new Float64Array(width).fill(row).fill(time, 0, 1), `"${row}\n`);
  const decode = (records, at, id) => [records[at], records[at + width - 1], id];
  const rows = [
    ...mergeRuns(
      file,
      writer.finish().map((run) => ({ run, decode })),
      true,
    ),
  ].flat();
  file.close();
  return rows;
}

it('sorts through runs on disk as a stable sort in memory does', () => {
  const time = fc.oneof(fc.integer({ min: 0, max: 5 }), fc.integer({ min: -2e12, max: 7e12 }));
  // The wide records fill a block with three rows.
  const property = fc.property(
    fc.array(time, { size: 'medium' }),
    fc.constantFrom(2, 3000),
    fc.integer({ min: 1, max: 40 }),
    (times, width, runRows) => {
      const expected = times.map((each, row) => [each, row, `"${row}\n`]).sort((a, b) => a[0] - b[0]);
      expect(sortedThroughDisk(times, width, runRows)).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
