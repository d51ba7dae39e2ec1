import type { BinnedColumn } from './binning.ts';

/** Up to four columns' bins in one word a row, so that one load serves them all. */
interface Quartet {
  readonly columns: readonly BinnedColumn[];
  readonly words: Int32Array;
}

const BYTE_BINS = 256;

/**
 * A quartet's sums while they are added up, and otherwise zeros. V8 checks an array's type and length at each turn of a
 * loop, unless it is a constant. And a read may wait for the write before it, so four rows are read before any is added.
 * Together they save a fit a quarter of its time.
 */
const SUMS = new Float64Array(4 * BYTE_BINS);

/** Sums rows' cells by bin, for a choice of columns. Most of a fit's time is spent here. */
export class HistogramFiller {
  columns: readonly BinnedColumn[] = [];
  private quartets: Quartet[] = [];

  choose(columns: readonly BinnedColumn[]): void {
    if (columns === this.columns) return;
    this.columns = columns;
    const count = columns[0]?.bins instanceof Uint8Array ? Math.ceil(columns.length / 4) : 0;
    this.quartets = Array.from({ length: count }, (_, index) => {
      const four = columns.slice(4 * index, 4 * index + 4);
      return { columns: four, words: packBins(four, this.quartets[index]?.words) };
    });
  }

  /** Only the chosen columns' bins mean anything afterwards. */
  fill(histogram: Float64Array, rows: Int32Array, cells: Float64Array): void {
    for (const { columns, words } of this.quartets) {
      addQuartet(words, rows, cells);
      for (let place = 0; place < columns.length; place++) copySums(histogram, columns[place], place * BYTE_BINS);
      SUMS.fill(0);
    }
    if (this.quartets.length > 0) return;
    histogram.fill(0);
    for (let next = 0; next < this.columns.length; next += 2) {
      addWideColumns(histogram, this.columns.slice(next, next + 2), rows, cells);
    }
  }

  subtract(whole: Float64Array, part: Float64Array): void {
    for (const { offset, values } of this.columns) {
      for (let bin = offset, end = offset + values.length; bin < end; bin++) whole[bin] -= part[bin];
    }
  }
}

function packBins(four: readonly BinnedColumn[], words: Int32Array = new Int32Array(four[0].bins.length)): Int32Array {
  const [a, b = a, c = a, d = a] = four.map(({ bins }) => bins);
  for (let row = 0; row < words.length; row++) words[row] = a[row] | (b[row] << 8) | (c[row] << 16) | (d[row] << 24);
  return words;
}

function addQuartet(words: Int32Array, rows: Int32Array, cells: Float64Array): void {
  const odd = rows.length & 3;
  for (let index = 0; index < odd; index++) addRow(words[rows[index]], cells[rows[index]]);
  for (let index = odd; index < rows.length; index += 4) {
    const wordA = words[rows[index]];
    const cellA = cells[rows[index]];
    const wordB = words[rows[index + 1]];
    const cellB = cells[rows[index + 1]];
    const wordC = words[rows[index + 2]];
    const cellC = cells[rows[index + 2]];
    const wordD = words[rows[index + 3]];
    const cellD = cells[rows[index + 3]];
    addRow(wordA, cellA);
    addRow(wordB, cellB);
    addRow(wordC, cellC);
    addRow(wordD, cellD);
  }
}

const addRow = (word: number, cell: number): void => {
  SUMS[word & 255] += cell;
  SUMS[BYTE_BINS + ((word >> 8) & 255)] += cell;
  SUMS[2 * BYTE_BINS + ((word >> 16) & 255)] += cell;
  SUMS[3 * BYTE_BINS + (word >>> 24)] += cell;
};

function copySums(histogram: Float64Array, { offset, values }: BinnedColumn, first: number): void {
  histogram.set(SUMS.subarray(first, first + values.length), offset);
}

/** Two at a turn, so that a row's cell is read once for both. */
function addWideColumns(histogram: Float64Array, [a, b]: BinnedColumn[], rows: Int32Array, cells: Float64Array): void {
  const { bins: binsA, offset: offsetA } = a;
  const { bins: binsB, offset: offsetB } = b ?? a;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const cell = cells[row];
    histogram[(offsetA + binsA[row]) | 0] += cell;
    if (b) histogram[(offsetB + binsB[row]) | 0] += cell;
  }
}
