/** Longer texts are left to Node, whose call costs more than a loop over a short one. byte-reader.ts has the gain. */
const LOOPED_CHARACTERS = 48;
/** A length from 64 up to 8,191 takes two bytes. */
const USUAL_LENGTH_BYTES = 2;

/** Avro's binary encoding, which Kafka's records share, into a buffer that grows. It checks no types. */
export class ByteWriter {
  /** Set it back to drop what was written last. */
  length = 0;
  #bytes: Buffer;
  #view: DataView;

  constructor(capacity = 1024) {
    this.#bytes = Buffer.allocUnsafe(capacity);
    this.#view = viewOf(this.#bytes);
  }

  /** A view, not a copy. */
  get written(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  byte(value: number): void {
    this.#reserve(1);
    this.#bytes[this.length++] = value;
  }

  long(value: number): void {
    this.#reserve(10);
    this.length = putLong(this.#bytes, this.length, value);
  }

  double(value: number): void {
    this.#reserve(8);
    this.#view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  /** One after the other, with no count. */
  doubles(values: readonly number[]): void {
    this.#reserve(8 * values.length);
    const view = this.#view;
    const start = this.length;
    for (let i = 0; i < values.length; i++) view.setFloat64(start + 8 * i, values[i], true);
    this.length += 8 * values.length;
  }

  /** The union of null and long. */
  optionalLong(value: number | null): void {
    this.byte(value === null ? 0 : 2);
    if (value !== null) this.long(value);
  }

  optionalDouble(value: number | null): void {
    this.byte(value === null ? 0 : 2);
    if (value !== null) this.double(value);
  }

  string(text: string): void {
    if (text.length <= LOOPED_CHARACTERS && this.#ascii(text)) return;
    const size = Buffer.byteLength(text);
    this.long(size);
    this.#reserve(size);
    this.length += this.#bytes.write(text, this.length);
  }

  /** With no length before them. */
  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Leaves a gap to fill later, and gives the position after it. */
  skip(size: number): number {
    this.#reserve(size);
    this.length += size;
    return this.length;
  }

  /** Begins bytes whose length goes before them. Give the result to `endSized` once they are written. */
  beginSized(): number {
    return this.skip(USUAL_LENGTH_BYTES);
  }

  endSized(start: number): void {
    const size = this.length - start;
    const shift = Math.ceil((32 - Math.clz32(2 * size + 1)) / 7) - USUAL_LENGTH_BYTES;
    if (shift !== 0) {
      this.#reserve(shift);
      this.#bytes.copyWithin(start + shift, start, this.length);
      this.length += shift;
    }
    putLong(this.#bytes, start - USUAL_LENGTH_BYTES, size);
  }

  /** False, with nothing written, unless every character is ASCII. */
  #ascii(text: string): boolean {
    this.#reserve(1 + text.length);
    const bytes = this.#bytes;
    let end = this.length;
    let seen = 0;
    bytes[end++] = 2 * text.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      seen |= code;
      bytes[end++] = code;
    }
    if (seen < 0x80) this.length = end;
    return seen < 0x80;
  }

  #reserve(size: number): void {
    if (this.length + size > this.#bytes.length) this.#grow(size);
  }

  #grow(size: number): void {
    const larger = Buffer.allocUnsafe(Math.max(2 * this.#bytes.length, this.length + size + 64));
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Zigzag and base 128. The sign is kept apart, since doubling a large number would round it. */
function putLong(bytes: Buffer, start: number, value: number): number {
  if (!Number.isSafeInteger(value)) throw new RangeError(`${value} is no whole number that Avro can hold.`);
  const magnitude = value < 0 ? -value - 1 : value;
  let group = ((magnitude & 0x3f) << 1) | (value < 0 ? 1 : 0);
  let end = start;
  for (let rest = Math.floor(magnitude / 64); rest > 0; rest = Math.floor(rest / 128)) {
    bytes[end++] = group | 0x80;
    group = rest & 0x7f;
  }
  bytes[end++] = group;
  return end;
}
