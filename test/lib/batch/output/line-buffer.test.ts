import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../../../lib/base/random.ts';
import { csvCell } from '../../../../lib/base/text/csv-cell.ts';
import { LineBuffer } from '../../../../lib/batch/output/line-buffer.ts';

const COMMA = ','.charCodeAt(0);

it('writes any cell as csvCell does', () => {
  const cell = fc.oneof(
    fc.constantFrom(null, -0, 0, 9, 10, 2 ** 31 - 1, 2 ** 31, 1e21, '-1', '-a', '=1', 'é', ''),
    fc.double(),
    fc.integer(),
    fc.string(),
    fc.string({ unit: 'grapheme' }),
  );
  const lines = new LineBuffer();
  const sameText = fc.property(fc.array(cell), (cells) => {
    for (const each of cells) lines.addCsvCell(each, COMMA);
    expect(lines.take().toString()).toBe(cells.map((each) => `${csvCell(each)},`).join(''));
  });
  fc.assert(sameText, { seed: 1, numRuns: 500 });
});

it('spells a fraction as String does, ties and the neighbours of short decimals included', () => {
  const random = new Random(1);
  const values = [];
  for (let index = 0; index < 40_000; index++) {
    const value = 2 ** (2 + 30 * random.next());
    const short = Number(value.toFixed(index % 6));
    const fewBits = Math.floor(value) + Math.floor(2 ** 20 * random.next()) / 2 ** (20 + (index % 3));
    const halved = Math.floor(value) + (2 * Math.floor(32 * random.next()) + 1) / 2 ** (6 + (index % 14));
    values.push(value, short, short * (1 + 2 ** -52), short * (1 - 2 ** -53), fewBits, halved);
  }
  const lines = new LineBuffer();
  for (const value of values) lines.addCsvCell(value, COMMA);
  const written = lines.take().toString().split(',');
  expect(values.filter((value, index) => written[index] !== String(value))).toEqual([]);
});

it('writes a time, and those that follow it, as toISOString does', () => {
  const steps = fc.array(fc.double({ min: -2e6, max: 2e6, noNaN: true }));
  const lines = new LineBuffer();
  const sameText = fc.property(fc.integer({ min: -1e15, max: 1e15 }), steps, (first, some) => {
    const times = [first, ...some.map((step) => first + step), -0.5, -1];
    for (const time of times) lines.addCsvTime(time, COMMA);
    expect(lines.take().toString()).toBe(times.map((time) => `${new Date(time).toISOString()},`).join(''));
  });
  fc.assert(sameText, { seed: 1 });
});

it('grows for long lines, and leaves alone the bytes that were taken', () => {
  const lines = new LineBuffer();
  lines.addText('first\n');
  const first = lines.take();
  lines.addCsvCell('a'.repeat(100_000), COMMA);
  lines.addCsvCell('語"'.repeat(100_000), COMMA);
  expect(lines.take().toString()).toBe(`${'a'.repeat(100_000)},"${'語""'.repeat(100_000)}",`);
  expect(first.toString()).toBe('first\n');
});
