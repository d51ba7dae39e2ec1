import type { ParameterArray } from '../../core/models/model.ts';
import { wordsOf } from './parameter-words.ts';

/** Each byte of `ModelParameters.written` stands for this many words. */
const BLOCK_WORDS = 64;
/** An array with no such marks is compared this many words at a time, by native code. */
const STRETCH_WORDS = 2048;

/** Follows one array that a learner changes in place, and logs each word that it finds changed. */
export class ArrayChanges {
  /** Pairs of an index and the word that was written there, oldest first. */
  log = new Int32Array(64);
  length = 0;
  readonly #shadow: Int32Array;
  readonly #shadowBytes: Buffer;
  #array: ParameterArray;

  constructor(array: ParameterArray, written: Uint8Array | undefined) {
    this.#shadow = wordsOf(array).slice();
    this.#shadowBytes = Buffer.from(this.#shadow.buffer);
    this.#array = array;
    written?.fill(0);
  }

  /** Whether it is the very object that was seen last. */
  follows(array: ParameterArray): boolean {
    return array === this.#array;
  }

  /** Takes an array of the same shape, and clears `written`. */
  see(array: ParameterArray, written: Uint8Array | undefined): void {
    const words = wordsOf(array);
    // Marks say what changed in their own array. They say nothing of how it differs from a refused version's copy.
    if (written && this.follows(array)) {
      for (let block = written.indexOf(1); block >= 0; block = written.indexOf(1, block + 1)) {
        this.#compare(words, block * BLOCK_WORDS, BLOCK_WORDS);
      }
    } else this.#compareWhole(words);
    written?.fill(0);
    this.#array = array;
  }

  #compareWhole(words: Int32Array): void {
    const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
    for (let start = 0; start < words.length; start += STRETCH_WORDS) {
      const [from, to] = [4 * start, Math.min(bytes.length, 4 * (start + STRETCH_WORDS))];
      if (this.#shadowBytes.compare(bytes, from, to, from, to) !== 0) this.#compare(words, start, STRETCH_WORDS);
    }
  }

  #compare(words: Int32Array, start: number, count: number): void {
    if (this.length + 2 * count > this.log.length) {
      const larger = new Int32Array(2 * (this.length + 2 * count));
      larger.set(this.log);
      this.log = larger;
    }
    const [shadow, log] = [this.#shadow, this.log];
    const end = Math.min(words.length, start + count);
    let length = this.length;
    for (let index = start; index < end; index++) {
      const word = words[index];
      if (word === shadow[index]) continue;
      shadow[index] = word;
      log[length++] = index;
      log[length++] = word;
    }
    this.length = length;
  }
}
