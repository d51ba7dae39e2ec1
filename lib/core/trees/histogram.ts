import type { BinnedColumn } from './binning.ts';

/** Four columns' bins in one word a row, so that one load serves all four. */
interface Quartet {
  readonly words: Int32Array;
  readonly offsets: readonly number[];
}

/** Sums rows' cells by bin, for one choice of columns. Most of a fit's time is spent here. */
export class HistogramFiller {
  readonly columns: readonly BinnedColumn[];
  private readonly quartets: Quartet[] = [];

  constructor(columns: readonly BinnedColumn[]) {
    this.columns = columns;
    for (let next = 0; next + 4 <= columns.length && columns[next].bins instanceof Uint8Array; next += 4) {
      const four = columns.slice(next, next + 4);
      this.quartets.push({ words: packBins(four), offsets: four.map(({ offset }) => offset) });
    }
  }

  fill(histogram: Float64Array, rows: Int32Array, cells: Float64Array): void {
    const { columns, quartets } = this;
    histogram.fill(0);
    for (const quartet of quartets) addFour(histogram, quartet, rows, cells);
    let next = 4 * quartets.length;
    for (; next + 2 <= columns.length; next += 2) addTwo(histogram, columns[next], columns[next + 1], rows, cells);
    if (next < columns.length) addOne(histogram, columns[next], rows, cells);
  }
}

export function subtractHistogram(whole: Float64Array, part: Float64Array): void {
  for (let bin = 0; bin < whole.length; bin++) whole[bin] -= part[bin];
}

function packBins(four: readonly BinnedColumn[]): Int32Array {
  const [a, b, c, d] = four.map(({ bins }) => bins);
  const words = new Int32Array(a.length);
  for (let row = 0; row < words.length; row++) words[row] = a[row] | (b[row] << 8) | (c[row] << 16) | (d[row] << 24);
  return words;
}

// Each `| 0` spares the engine a check for overflow.

function addFour(histogram: Float64Array, { words, offsets }: Quartet, rows: Int32Array, cells: Float64Array): void {
  const a = offsets[0] | 0;
  const b = offsets[1] | 0;
  const c = offsets[2] | 0;
  const d = offsets[3] | 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const cell = cells[row];
    const word = words[row];
    histogram[(a + (word & 255)) | 0] += cell;
    histogram[(b + ((word >> 8) & 255)) | 0] += cell;
    histogram[(c + ((word >> 16) & 255)) | 0] += cell;
    histogram[(d + (word >>> 24)) | 0] += cell;
  }
}

function addTwo(
  histogram: Float64Array,
  a: BinnedColumn,
  b: BinnedColumn,
  rows: Int32Array,
  cells: Float64Array,
): void {
  const { bins: binsA, offset: offsetA } = a;
  const { bins: binsB, offset: offsetB } = b;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const cell = cells[row];
    histogram[(offsetA + binsA[row]) | 0] += cell;
    histogram[(offsetB + binsB[row]) | 0] += cell;
  }
}

function addOne(histogram: Float64Array, { bins, offset }: BinnedColumn, rows: Int32Array, cells: Float64Array): void {
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    histogram[(offset + bins[row]) | 0] += cells[row];
  }
}
