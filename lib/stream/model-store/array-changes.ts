import type { ParameterArray } from '../../core/models/model.ts';
import { BLOCK_SHIFT } from '../../core/models/written-blocks.ts';
import { wordsOf } from './parameter-words.ts';

const GROUP_WORDS = 8;

/** The same memory as 32-bit words, and as 64-bit pairs of them. */
interface Views {
  readonly words: Int32Array;
  readonly pairs: BigInt64Array;
}

function viewsOf(words: Int32Array): Views {
  return { words, pairs: new BigInt64Array(words.buffer, words.byteOffset, words.length >> 1) };
}

/** Follows one array that a learner changes in place, and logs each word that it finds changed. */
export class ArrayChanges {
  /** Pairs of an index and the word that was written there, oldest first. */
  log = new Int32Array(8 * GROUP_WORDS);
  length = 0;
  readonly #shadow: Views;
  #array: ParameterArray;

  constructor(array: ParameterArray, written: Uint8Array | undefined) {
    this.#shadow = viewsOf(wordsOf(array).slice());
    this.#array = array;
    written?.fill(0);
  }

  /** Whether it is the very object that was seen last. */
  follows(array: ParameterArray): boolean {
    return array === this.#array;
  }

  /** Takes an array of the same shape, and clears `written`. */
  see(array: ParameterArray, written: Uint8Array | undefined): void {
    const now = viewsOf(wordsOf(array));
    // Marks say what changed in their own array. They say nothing of how it differs from a refused version's copy.
    if (written && this.follows(array)) this.#compareMarked(now, written);
    else this.#compare(now, 0, now.words.length);
    written?.fill(0);
    this.#array = array;
  }

  /** Most marks are clear, so it passes over four at a time. */
  #compareMarked(now: Views, written: Uint8Array): void {
    const marks = new DataView(written.buffer, written.byteOffset, written.length);
    const blocks = written.length;
    for (let block = 0; block < blocks; block++) {
      while (block + 4 < blocks && marks.getInt32(block, true) === 0) block += 4;
      if (written[block] !== 0) this.#compare(now, block << BLOCK_SHIFT, (block + 1) << BLOCK_SHIFT);
    }
  }

  /** Most words are unchanged, so it passes over eight at a time. */
  #compare({ words, pairs: a }: Views, start: number, limit: number): void {
    const b = this.#shadow.pairs;
    const end = Math.min(limit, words.length);
    let at = start;
    for (; at + GROUP_WORDS <= end; at += GROUP_WORDS) {
      const i = at >> 1;
      const j = (i + 1) | 0;
      const k = (i + 2) | 0;
      const l = (i + 3) | 0;
      const differences = BigInt.asIntN(64, (a[i] ^ b[i]) | (a[j] ^ b[j]) | (a[k] ^ b[k]) | (a[l] ^ b[l]));
      if (differences !== 0n) this.#logChanges(words, at, at + GROUP_WORDS);
    }
    if (at < end) this.#logChanges(words, at, end);
  }

  #logChanges(words: Int32Array, start: number, end: number): void {
    if (this.length + 2 * GROUP_WORDS > this.log.length) {
      const larger = new Int32Array(2 * this.log.length);
      larger.set(this.log);
      this.log = larger;
    }
    const { log } = this;
    const shadow = this.#shadow.words;
    let { length } = this;
    for (let index = start; index < end; index++) {
      const word = words[index];
      log[length] = index;
      log[length + 1] = word;
      length += 2 * Number(word !== shadow[index]);
      shadow[index] = word;
    }
    this.length = length;
  }
}
