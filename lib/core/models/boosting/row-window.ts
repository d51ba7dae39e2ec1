/** The latest rows, in a ring. A row is the trees' columns and then the target. */
export interface RowWindow {
  readonly width: number;
  readonly capacity: number;
  /** Rows ever added. */
  added: number;
  /** Grows until it holds `capacity` rows. */
  cells: Float64Array;
}

export function emptyWindow(width: number, capacity: number): RowWindow {
  return { width, capacity, added: 0, cells: new Float64Array(0) };
}

export function appendRow(window: RowWindow, row: Float64Array): void {
  const { width, capacity } = window;
  const place = (window.added++ % capacity) * width;
  if (place === window.cells.length) {
    const larger = new Float64Array(Math.min(capacity, 2 * window.added) * width);
    larger.set(window.cells);
    window.cells = larger;
  }
  window.cells.set(row, place);
}

/** A copy of the rows numbered `from` up to `to`, oldest first. They must still be in the ring. */
export function copyRows(
  { width, capacity, cells }: RowWindow,
  from: number,
  to: number,
  into: ArrayBufferLike,
): Float64Array {
  const copy = new Float64Array(into, 0, (to - from) * width);
  const first = (from % capacity) * width;
  const beforeTheWrap = cells.subarray(first, first + copy.length);
  copy.set(beforeTheWrap);
  copy.set(cells.subarray(0, copy.length - beforeTheWrap.length), beforeTheWrap.length);
  return copy;
}
