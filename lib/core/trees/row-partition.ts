import type { Bins } from './binning.ts';
import { MOST_BINS } from './binning.ts';
import type { Split } from './split-search.ts';

// Rows are divided in these constants, and four at a turn, for the reasons given in histogram.ts. That saves a fit a
// tenth of its time.
const BLOCK_ROWS = 2048;
const BLOCK = new Int32Array(BLOCK_ROWS);
const LEFT = new Int32Array(BLOCK_ROWS);
const RIGHT = new Int32Array(BLOCK_ROWS);
/** By bin. */
const GOES_LEFT = new Uint8Array(MOST_BINS + 1);

/** Divides rows by a split, in place and keeping their order, so that columns are always read forwards. */
export class RowPartition {
  private readonly rightRows: Int32Array;

  constructor(rowCount: number) {
    this.rightRows = new Int32Array(rowCount);
  }

  divide(rows: Int32Array, split: Split): [left: Int32Array, right: Int32Array] {
    GOES_LEFT.fill(0, 0, split.column.values.length).fill(1, 1, split.lastLeftBin + 1);
    GOES_LEFT[0] = +split.missingLeft;
    for (const bin of split.leftBins ?? []) GOES_LEFT[bin] = 1;
    let leftCount = 0;
    for (let from = 0; from < rows.length; from += BLOCK_ROWS) {
      const block = rows.subarray(from, from + BLOCK_ROWS);
      BLOCK.set(block);
      const lefts = divideBlock(block.length, split.column.bins);
      rows.set(LEFT.subarray(0, lefts), leftCount);
      this.rightRows.set(RIGHT.subarray(0, block.length - lefts), from - leftCount);
      leftCount += lefts;
    }
    rows.set(this.rightRows.subarray(0, rows.length - leftCount), leftCount);
    return [rows.subarray(0, leftCount), rows.subarray(leftCount)];
  }
}

function divideBlock(count: number, bins: Bins): number {
  const odd = count & 3;
  let lefts = 0;
  for (let index = 0; index < odd; index++) lefts = place(index, GOES_LEFT[bins[BLOCK[index]]], lefts);
  for (let index = odd; index < count; index += 4) {
    const a = GOES_LEFT[bins[BLOCK[index]]];
    const b = GOES_LEFT[bins[BLOCK[index + 1]]];
    const c = GOES_LEFT[bins[BLOCK[index + 2]]];
    const d = GOES_LEFT[bins[BLOCK[index + 3]]];
    lefts = place(index, a, lefts);
    lefts = place(index + 1, b, lefts);
    lefts = place(index + 2, c, lefts);
    lefts = place(index + 3, d, lefts);
  }
  return lefts;
}

/** Writes a row to both sides and advances one: a branch here would be mispredicted half the time. */
const place = (index: number, goesLeft: number, lefts: number): number => {
  const row = BLOCK[index];
  LEFT[lefts] = row;
  RIGHT[(index - lefts) | 0] = row;
  return (lefts + goesLeft) | 0;
};
