import { DecodeError } from '../codec.ts';

// Short texts are made here, and copied by ByteWriter, without a call into Node. With the labels, that saves 6% of
// the CPU time of a whole run through Kafka.
/** V8 joins texts up to this long into a plain one. */
const JOINED_CHARACTERS = 12;
const LABEL_BYTES = 48;
const LABEL_SLOTS = 2 ** 13;

const labels = new Array<string>(LABEL_SLOTS).fill('');
const doubleBytes = new Uint8Array(8);
const doubleView = new DataView(doubleBytes.buffer);

/** Nulls and records take no room, so the bytes alone would not bound how many values a record can claim. */
const VALUES_PER_BYTE = 32;

/**
 * Reads Avro's binary encoding, and throws a DecodeError rather than believe a length or pass the end. avsc believes
 * them: six bytes that claim a billion items stall it or exhaust the heap.
 */
export class ByteReader {
  /** The field that is being read, for messages. */
  field = '';
  readonly #bytes: Buffer;
  #position: number;
  #valuesLeft: number;

  constructor(bytes: Buffer, position: number) {
    this.#bytes = bytes;
    this.#position = position;
    this.#valuesLeft = VALUES_PER_BYTE * bytes.length;
  }

  fail(problem: string): never {
    const place = this.field && ` at ${JSON.stringify(this.field.slice(0, 64))}`;
    throw new DecodeError('malformed_avro', `The Avro record ${problem}${place}.`);
  }

  expectEnd(): void {
    this.field = '';
    if (this.#position < this.#bytes.length)
      this.fail(`has ${this.#bytes.length - this.#position} bytes after its end`);
  }

  /** Call it before reading that many items or fields. */
  expectValues(count: number): void {
    this.#valuesLeft -= count;
    if (this.#valuesLeft < 0) this.fail(`claims ${count} items in ${this.#bytes.length} bytes`);
  }

  byte(): number {
    return this.#bytes[this.#take(1)];
  }

  /** Any long. One of over 53 bits is rounded. */
  roundedLong(): number {
    const first = this.byte();
    let magnitude = (first & 0x7f) >> 1;
    for (let byte = first, scale = 64; byte >= 0x80; scale *= 128) {
      if (scale > 2 ** 62) this.fail('holds a number of over 64 bits');
      byte = this.byte();
      magnitude += (byte & 0x7f) * scale;
    }
    return first & 1 ? -magnitude - 1 : magnitude;
  }

  /** Any long. One of over 53 bits is given as its digits. */
  exactLong(): number | string {
    const start = this.#position;
    const value = this.roundedLong();
    if (Number.isSafeInteger(value)) return value;
    const zigzag = this.#bytes
      .subarray(start, this.#position)
      .reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
    return String((zigzag >> 1n) ^ -(zigzag & 1n));
  }

  long(): number {
    const value = this.roundedLong();
    return Number.isSafeInteger(value) ? value : this.fail('holds a number of over 53 bits');
  }

  int(): number {
    const value = this.roundedLong();
    return value === (value | 0) ? value : this.fail('holds an int of over 32 bits');
  }

  float(): number {
    return this.#bytes.readFloatLE(this.#take(4));
  }

  double(): number {
    const start = this.#take(8);
    for (let i = 0; i < 8; i++) doubleBytes[i] = this.#bytes[start + i];
    return doubleView.getFloat64(0, true);
  }

  /** Which of a union's `count` branches follows, or which of an enum's symbols this is. */
  branch(count: number): number {
    const index = this.roundedLong();
    return index >= 0 && index < count ? index : this.fail(`picks choice ${index} of ${count}`);
  }

  /** The union of null and long. */
  optionalLong(): number | null {
    return this.branch(2) === 0 ? null : this.long();
  }

  optionalDouble(): number | null {
    return this.branch(2) === 0 ? null : this.double();
  }

  optionalLabel(): string | null {
    return this.branch(2) === 0 ? null : this.label();
  }

  /** Calls `readItem` for each item of an array, or each entry of a map. */
  items(readItem: () => void): void {
    for (let count = this.long(); count !== 0; count = this.long()) {
      const claimedEnd = count < 0 ? this.long() + this.#position : null;
      this.expectValues(Math.abs(count));
      for (let left = Math.abs(count); left > 0; left--) readItem();
      if (claimedEnd !== null && claimedEnd !== this.#position) this.fail('gives a wrong size for a block');
    }
  }

  /** A view, not a copy. `size` is that of a `fixed`, whose bytes have none before them. */
  bytes(size = this.long()): Buffer {
    const start = this.#take(size);
    return this.#bytes.subarray(start, this.#position);
  }

  string(): string {
    const start = this.#take(this.long());
    return textOf(this.#bytes, start, this.#position);
  }

  /** A string that comes again and again, such as a station's id. It is made once, and so hashed and stored once. */
  label(): string {
    const bytes = this.#bytes;
    const start = this.#take(this.long());
    const size = this.#position - start;
    if (size === 0 || size > LABEL_BYTES) return textOf(bytes, start, start + size);
    let hash = size;
    for (let i = 0; i < size; i++) hash = Math.imul(hash ^ bytes[start + i], 0x9e3779b1);
    const slot = (hash >>> 16) % LABEL_SLOTS;
    if (!spells(bytes, start, size, labels[slot])) labels[slot] = textOf(bytes, start, start + size);
    return labels[slot];
  }

  /** Gives the position of the bytes taken. */
  #take(size: number): number {
    const start = this.#position;
    if (size < 0) this.fail('claims a negative length');
    if (start + size > this.#bytes.length) this.fail('is cut off');
    this.#position = start + size;
    return start;
  }
}

/** Only ASCII counts: other characters are not their bytes. */
function spells(bytes: Buffer, start: number, size: number, text: string): boolean {
  if (text.length !== size) return false;
  for (let i = 0; i < size; i++) if (text.charCodeAt(i) !== bytes[start + i] || bytes[start + i] >= 0x80) return false;
  return true;
}

function textOf(bytes: Buffer, start: number, end: number): string {
  let isShortAscii = end - start <= JOINED_CHARACTERS;
  for (let i = start; isShortAscii && i < end; i++) isShortAscii = bytes[i] < 0x80;
  if (!isShortAscii) return bytes.toString('utf8', start, end);
  let text = '';
  let next = start;
  for (; next + 4 <= end; next += 4)
    text += String.fromCharCode(bytes[next], bytes[next + 1], bytes[next + 2], bytes[next + 3]);
  for (; next < end; next++) text += String.fromCharCode(bytes[next]);
  return text;
}
