import { expect, test } from 'vitest';
import { csvCell } from '../../../../lib/base/text/csv-cell.ts';

test.each([
  ['=SUM(A1)', "'=SUM(A1)"],
  [' @cmd', "' @cmd"],
  ['-2+3', "'-2+3"],
  ['a;=1', '"a;=1"'],
  ['say "hi", twice', '"say ""hi"", twice"'],
  ['-73.5', '-73.5'],
  ['-73,5', '"-73,5"'],
  [0.1 + 0.2, '0.30000000000000004'],
  [Number.NaN, ''],
])('%j is written as %j', (value, cell) => expect(csvCell(value)).toBe(cell));
