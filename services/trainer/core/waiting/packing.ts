// A count of numbers and a text, in few bytes and exactly. Two bits for each number say how it is stored.

const [MISSING, ZERO, SINGLE, DOUBLE] = [0, 1, 2, 3];

let scratch = Buffer.alloc(0);
let view = new DataView(scratch.buffer);

/** Valid until the next call. */
export function pack(numbers: Float64Array, text: string): Buffer {
  const most = 9 * numbers.length + 3 * text.length;
  if (scratch.length < most) {
    scratch = Buffer.alloc(2 * most);
    view = new DataView(scratch.buffer);
  }
  let at = (numbers.length + 3) >> 2;
  for (let index = 0; index < numbers.length; index++) {
    const value = numbers[index];
    let kind = Number.isNaN(value) ? MISSING : ZERO;
    if (kind === ZERO && !Object.is(value, 0)) {
      kind = Math.fround(value) === value ? SINGLE : DOUBLE;
      if (kind === SINGLE) view.setFloat32(at, value, true);
      else view.setFloat64(at, value, true);
      at += kind === SINGLE ? 4 : 8;
    }
    scratch[index >> 2] = ((index & 3) === 0 ? 0 : scratch[index >> 2]) | (kind << (2 * (index & 3)));
  }
  return scratch.subarray(0, at + scratch.write(text, at));
}

/** Fills `numbers`, which must be as many as were packed, and gives the text. */
export function unpack(bytes: Uint8Array, numbers: Float64Array): string {
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = (numbers.length + 3) >> 2;
  for (let index = 0; index < numbers.length; index++) {
    const kind = (bytes[index >> 2] >> (2 * (index & 3))) & 3;
    if (kind === MISSING || kind === ZERO) {
      numbers[index] = kind === ZERO ? 0 : Number.NaN;
    } else {
      numbers[index] = kind === SINGLE ? source.getFloat32(at, true) : source.getFloat64(at, true);
      at += kind === SINGLE ? 4 : 8;
    }
  }
  return Buffer.from(bytes.buffer, bytes.byteOffset + at, bytes.length - at).toString();
}
