// Any array of parameters, seen as 32-bit words.
import type { ElementType, StoredArray } from '../../../schemas/versions.ts';
import type { ParameterArray } from '../../core/models/model.ts';

const ARRAY_TYPES = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  uint16: Uint16Array,
  uint8: Uint8Array,
} satisfies Record<ElementType, unknown>;

export function elementOf(array: ParameterArray): ElementType {
  const elements = Object.keys(ARRAY_TYPES) as ElementType[];
  const element = elements.find((name) => array instanceof ARRAY_TYPES[name]);
  if (element === undefined) throw new TypeError(`A version cannot hold a ${array.constructor.name}.`);
  return element;
}

/** A view where the array starts on an even word and ends on a word, else a copy padded with zeros. */
export function wordsOf({ buffer, byteOffset, byteLength }: ParameterArray): Int32Array {
  if (byteOffset % 8 === 0 && byteLength % 4 === 0) return new Int32Array(buffer, byteOffset, byteLength / 4);
  const words = new Int32Array(Math.ceil(byteLength / 4));
  new Uint8Array(words.buffer).set(new Uint8Array(buffer, byteOffset, byteLength));
  return words;
}

export function byteLengthOf({ element, length }: StoredArray): number {
  return length * ARRAY_TYPES[element].BYTES_PER_ELEMENT;
}

/** Zeros, in memory of its own that is a whole number of words. */
export function blankArray(stored: StoredArray): ParameterArray {
  return new ARRAY_TYPES[stored.element](new ArrayBuffer(4 * Math.ceil(byteLengthOf(stored) / 4)), 0, stored.length);
}
