/** An event that waits for its partner. */
export interface Entry {
  /** Finds it. Two entries may share one. */
  readonly key: number;
  readonly time: number;
  /** When it began to wait. */
  readonly since: number;
  /** All else about it. */
  readonly bytes: Uint8Array;
}

/** Which entries are wanted. */
export interface Search {
  readonly test: (time: number, since: number) => boolean;
  /** Left out, any key will do. */
  readonly hasKey?: (key: number) => boolean;
  /** Times at which the test is sure to fail. Passing over them makes a search of millions several times as fast. */
  readonly spared?: { readonly from: number; readonly to: number } | undefined;
}

export const EVERY: Search = { test: () => true };

/** A key, a time, a `since`, and the end of its bytes. */
const COLUMN_BYTES = 8 + 8 + 8 + 4;
const HEADER_BYTES = 8;

/** Entries in one block: a count, four columns, and the entries' bytes. Taking an entry out only marks it as gone. */
export class Page {
  readonly block: Uint8Array;
  readonly keys: Float64Array;
  readonly times: Float64Array;
  readonly sinces: Float64Array;
  /** A bit for each entry. */
  readonly gone: Uint8Array;
  /** The entries written, gone or not. */
  length = 0;
  /** The entries that are not gone, and the length of their bytes. */
  size = 0;
  byteCount = 0;
  readonly #ends: Uint32Array;
  readonly #bytes: Uint8Array;

  private constructor(block: Uint8Array, gone?: Uint8Array) {
    const { buffer, byteOffset, length } = block;
    const [room] = new Float64Array(buffer, byteOffset, 1);
    const at = byteOffset + HEADER_BYTES;
    this.block = block;
    this.keys = new Float64Array(buffer, at, room);
    this.times = new Float64Array(buffer, at + 8 * room, room);
    this.sinces = new Float64Array(buffer, at + 16 * room, room);
    this.#ends = new Uint32Array(buffer, at + 24 * room, room);
    this.#bytes = new Uint8Array(buffer, at + COLUMN_BYTES * room, length - HEADER_BYTES - COLUMN_BYTES * room);
    this.gone = gone ?? new Uint8Array(Math.ceil(room / 8));
  }

  static empty(entries: number, bytes: number): Page {
    const block = new Uint8Array(HEADER_BYTES + COLUMN_BYTES * entries + bytes);
    new Float64Array(block.buffer, 0, 1)[0] = entries;
    return new Page(block);
  }

  /** From the `block` and the marks of a page that was full. */
  static restored(block: Uint8Array, gone: Uint8Array): Page {
    const page = new Page(block, gone);
    for (; page.length < page.keys.length; page.length++) if (page.has(page.length)) page.#count(page.length, 1);
    return page;
  }

  has(index: number): boolean {
    return (this.gone[index >> 3] & (1 << (index & 7))) === 0;
  }

  hasRoomFor(bytes: number): boolean {
    return this.length < this.keys.length && this.#start(this.length) + bytes <= this.#bytes.length;
  }

  at(index: number): Entry {
    const bytes = this.#bytes.subarray(this.#start(index), this.#ends[index]);
    return { key: this.keys[index], time: this.times[index], since: this.sinces[index], bytes };
  }

  indexesOf({ test, hasKey, spared: { from, to } = { from: 0, to: 0 } }: Search): number[] {
    const { keys, times, sinces, length } = this;
    const indexes: number[] = [];
    for (let index = 0; index < length; index++) {
      if (times[index] >= from && times[index] < to) continue;
      if (this.has(index) && hasKey?.(keys[index]) !== false && test(times[index], sinces[index])) indexes.push(index);
    }
    return indexes;
  }

  /** Gives its index. */
  add({ key, time, since, bytes }: Entry): number {
    const index = this.length++;
    this.keys[index] = key;
    this.times[index] = time;
    this.sinces[index] = since;
    this.#bytes.set(bytes, this.#start(index));
    this.#ends[index] = this.#start(index) + bytes.length;
    this.#count(index, 1);
    return index;
  }

  remove(index: number): void {
    this.gone[index >> 3] |= 1 << (index & 7);
    this.#count(index, -1);
  }

  #start(index: number): number {
    return index === 0 ? 0 : this.#ends[index - 1];
  }

  #count(index: number, sign: 1 | -1): void {
    this.size += sign;
    this.byteCount += sign * (this.#ends[index] - this.#start(index));
  }
}
