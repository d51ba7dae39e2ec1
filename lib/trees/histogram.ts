import type { BinnedColumn } from './binning.ts';

/** Adds the cells of `rows` to their bins. Four columns share a pass, and so the loads of the row and its cell. */
export function fillHistogram(
  histogram: Float64Array,
  columns: readonly BinnedColumn[],
  rows: Int32Array,
  cells: Float64Array,
): void {
  histogram.fill(0);
  let next = 0;
  for (; next + 4 <= columns.length; next += 4) addFour(histogram, columns, next, rows, cells);
  for (; next + 2 <= columns.length; next += 2) addTwo(histogram, columns[next], columns[next + 1], rows, cells);
  if (next < columns.length) addOne(histogram, columns[next], rows, cells);
}

export function subtractHistogram(whole: Float64Array, part: Float64Array): void {
  for (let bin = 0; bin < whole.length; bin++) whole[bin] -= part[bin];
}

function addFour(
  histogram: Float64Array,
  columns: readonly BinnedColumn[],
  first: number,
  rows: Int32Array,
  cells: Float64Array,
): void {
  const { bins: binsA, offset: offsetA } = columns[first];
  const { bins: binsB, offset: offsetB } = columns[first + 1];
  const { bins: binsC, offset: offsetC } = columns[first + 2];
  const { bins: binsD, offset: offsetD } = columns[first + 3];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const cell = cells[row];
    histogram[(offsetA + binsA[row]) | 0] += cell;
    histogram[(offsetB + binsB[row]) | 0] += cell;
    histogram[(offsetC + binsC[row]) | 0] += cell;
    histogram[(offsetD + binsD[row]) | 0] += cell;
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
