import type { Bins } from './binning.ts';
import { MOST_BINS } from './binning.ts';
import type { Split } from './split-search.ts';

/** Divides rows by a split, in place and keeping their order, so that columns are always read forwards. */
export class RowPartition {
  private readonly spare: Int32Array;
  private readonly goesLeft = new Uint8Array(MOST_BINS + 1);

  constructor(rowCount: number) {
    this.spare = new Int32Array(rowCount);
  }

  divide(rows: Int32Array, split: Split): [left: Int32Array, right: Int32Array] {
    const { goesLeft, spare } = this;
    goesLeft.fill(0, 0, split.column.values.length).fill(1, 1, split.lastLeftBin + 1);
    goesLeft[0] = +split.missingLeft;
    for (const bin of split.leftBins ?? []) goesLeft[bin] = 1;
    const leftCount = moveLeftRowsForward(rows, split.column.bins, goesLeft, spare);
    rows.set(spare.subarray(0, rows.length - leftCount), leftCount);
    return [rows.subarray(0, leftCount), rows.subarray(leftCount)];
  }
}

/** Writes each row to both sides and advances one: a branch here would be mispredicted half the time. */
function moveLeftRowsForward(rows: Int32Array, bins: Bins, goesLeft: Uint8Array, rightRows: Int32Array): number {
  let leftCount = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    rows[leftCount] = row;
    rightRows[(index - leftCount) | 0] = row;
    leftCount = (leftCount + goesLeft[bins[row]]) | 0;
  }
  return leftCount;
}
