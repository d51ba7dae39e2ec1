/**
 * Remembers a few numbers for each pair of fingerprints, which are whole numbers. When full, it forgets them all.
 * It saves `fit` about 9% on pairs of places, which nested Maps do not, and about 12% on riders.
 */
export class ResultCache {
  /** Each entry's two fingerprints, then its numbers. Pages that no entry has reached cost no memory. */
  readonly #values: Float64Array;
  readonly #stride: number;
  /** Open addressing, at most half full: where an entry's numbers start in `#values`, or 0. */
  readonly #seats: Int32Array;
  #used = 0;

  /** `capacity` is a power of two, and no less than the rows of one `lookUp`. */
  constructor(capacity: number, width: number) {
    this.#stride = 2 + width;
    this.#values = new Float64Array(capacity * this.#stride);
    this.#seats = new Int32Array(2 * capacity);
  }

  /** Gives each row's entry, which `read` takes until the next call. Only new fingerprints go to `compute`. */
  lookUp(firsts: Float64Array, seconds: Float64Array, compute: (row: number) => readonly number[]): Int32Array {
    const values = this.#values;
    const seats = this.#seats;
    const rows = firsts.length;
    if (this.#used + rows * this.#stride > values.length) {
      seats.fill(0);
      this.#used = 0;
    }
    const entries = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      const seat = this.#seatOf(firsts[row], seconds[row]);
      seats[seat] ||= this.#add(firsts[row], seconds[row], compute(row));
      entries[row] = seats[seat];
    }
    return entries;
  }

  /** One of the numbers of each entry. */
  read(entries: Int32Array, position: number, into: { setItem(row: number, value: number): void }): void {
    const values = this.#values;
    for (let row = 0; row < entries.length; row++) into.setItem(row, values[entries[row] + position]);
  }

  #add(first: number, second: number, numbers: readonly number[]): number {
    const values = this.#values;
    const entry = this.#used + 2;
    this.#used += this.#stride;
    values[entry - 2] = first;
    values[entry - 1] = second;
    for (let i = 0; i < numbers.length; i++) values[entry + i] = numbers[i];
    return entry;
  }

  #seatOf(first: number, second: number): number {
    const values = this.#values;
    const seats = this.#seats;
    const mask = seats.length - 1;
    for (let seat = (Math.imul(first, 0x9e3779b1) ^ second) & mask; ; seat = (seat + 1) & mask) {
      const entry = seats[seat];
      if (entry === 0 || (values[entry - 2] === first && values[entry - 1] === second)) return seat;
    }
  }
}
