import { csvCell } from '../../base/text/csv-cell.ts';
import { HOUR_MS } from '../../base/time/time-units.ts';

const FIRST_BYTES = 1 << 16;
const LONGEST_NUMBER = 32;
const ZERO = '0'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
/** From here on a fraction has few enough bits for ten times it to be exact. */
const LEAST_SPELLED = 8;
/** By character: 1 if it takes one byte and needs no quotes. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w.:-]/.test(String.fromCharCode(code))));

/**
 * Lines on their way to a file. Plain cells go straight into its bytes: making a string of each cell and each line makes
 * `backtest --model sgd --predictions` take half as long again.
 */
export class LineBuffer {
  #bytes = Buffer.allocUnsafe(FIRST_BYTES);
  #length = 0;
  /** The last time that was added, as text. */
  #time = { hour: Number.NaN, bytes: Buffer.alloc(0) };

  addText(text: string): void {
    this.#reserve(3 * text.length);
    this.#length += this.#bytes.write(text, this.#length);
  }

  /** Adds what `csvCell` gives, and then the character with the code `end`. */
  addCsvCell(cell: string | number | null, end: number): void {
    this.#reserve(1 + (typeof cell === 'string' ? cell.length : LONGEST_NUMBER));
    if (!this.#addIfPlain(cell)) {
      this.addText(csvCell(cell));
      this.#reserve(1);
    }
    this.#bytes[this.#length++] = end;
  }

  /**
   * The same for what `toISOString` gives, which is made only once for each hour. Even a string that is joined from
   * ready parts adds 6% to the time of `backtest --model sgd --predictions`.
   */
  addCsvTime(time: number, end: number): void {
    const whole = Math.trunc(time);
    const hour = Math.floor(whole / HOUR_MS);
    if (hour !== this.#time.hour) this.#time = { hour, bytes: Buffer.from(new Date(whole).toISOString()) };
    const known = this.#time.bytes;
    this.#reserve(known.length + 1);
    for (let index = 0; index < known.length; index++) this.#bytes[this.#length++] = known[index];
    const ms = (whole - hour * HOUR_MS) | 0;
    // It ends in mm:ss.sssZ.
    this.#setDigits(this.#length - 10, 2, (ms / 60_000) | 0);
    this.#setDigits(this.#length - 7, 2, ((ms / 1000) | 0) % 60);
    this.#setDigits(this.#length - 4, 3, ms % 1000);
    this.#bytes[this.#length++] = end;
  }

  /** Gives the bytes so far, and begins anew. */
  take(): Buffer {
    const taken = Buffer.from(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return taken;
  }

  #addIfPlain(cell: string | number | null): boolean {
    if (cell === null) return true;
    // A spreadsheet may take text that begins with a minus for a formula.
    if (typeof cell === 'string') return !cell.startsWith('-') && this.#copyIfPlain(cell);
    if (cell >= 0 && (cell | 0) === cell) return this.#addDigits(cell | 0);
    if (cell > LEAST_SPELLED && cell < 2 ** 31) return this.#addDigits(cell | 0) && this.#addFraction(cell);
    // `String` gives the same digits, but keeps them in a cache that only a full collection frees.
    return Number.isFinite(cell) && this.#copyIfPlain(JSON.stringify(cell));
  }

  #copyIfPlain(text: string): boolean {
    const bytes = this.#bytes;
    const at = this.#length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= IS_PLAIN.length || IS_PLAIN[code] === 0) return false;
      bytes[at + index] = code;
    }
    this.#length += text.length;
    return true;
  }

  #addDigits(whole: number): true {
    let count = 1;
    for (let rest = whole; rest > 9; rest = (rest / 10) | 0) count++;
    this.#setDigits(this.#length, count, whole);
    this.#length += count;
    return true;
  }

  #setDigits(first: number, count: number, whole: number): void {
    for (let rest = whole, at = first + count - 1; at >= first; rest = (rest / 10) | 0)
      this.#bytes[at--] = ZERO + (rest % 10);
  }

  /**
   * The fewest decimals that no other double is nearer to, as `String` gives them. `JSON.stringify` in its place adds a
   * sixth to the time of `backtest --model sgd --predictions`.
   */
  #addFraction(value: number): true {
    const bytes = this.#bytes;
    let at = this.#length;
    let rest = value - (value | 0);
    // Half of the gap to the next double.
    let margin = (1 << (31 - Math.clz32(value))) * 2 ** -53;
    bytes[at++] = POINT;
    do {
      margin *= 10;
      rest *= 10;
      const digit = rest | 0;
      rest -= digit;
      bytes[at++] = ZERO + digit;
    } while (rest > margin && 1 - rest > margin);
    // A tie goes to the even digit.
    if (rest > 0.5 || (rest === 0.5 && bytes[at - 1] % 2 === 1)) bytes[at - 1]++;
    this.#length = at;
    return true;
  }

  #reserve(bytes: number): void {
    if (this.#length + bytes <= this.#bytes.length) return;
    this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + bytes));
  }
}
