// A learner notes where it writes in a large table, so that storing a version need not compare all of the table.
import type { ParameterArray } from './online-model.ts';

/** A block is 16 words of 32 bits, which is one cache line. */
export const BLOCK_SHIFT = 4;

const marks = new WeakMap<ParameterArray, Uint8Array>();

/** A byte for each block. Whoever asks for them must set one to 1 for every write from then on. */
export function trackWrites(array: ParameterArray): Uint8Array {
  const written = marks.get(array) ?? new Uint8Array(Math.ceil(array.byteLength / (4 << BLOCK_SHIFT))).fill(1);
  marks.set(array, written);
  return written;
}

/** Of those arrays whose writes are tracked. */
export function writtenIn(arrays: Readonly<Record<string, ParameterArray>>): Record<string, Uint8Array> {
  const written: Record<string, Uint8Array> = {};
  for (const [name, array] of Object.entries(arrays)) {
    const blocks = marks.get(array);
    if (blocks !== undefined) written[name] = blocks;
  }
  return written;
}
