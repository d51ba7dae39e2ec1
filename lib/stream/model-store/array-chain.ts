// An array is stored as a base and a short stack of layers, each of which overwrites some words. A version adds one
// layer. That takes in the layers under it once they are small beside it, as digits carry in a counter. So the stack's
// height, and the number of times that a change is stored, grow only with the logarithm of the array's size.
import type { StoredArray, VersionPart } from '../../../schemas/versions.ts';
import type { ParameterArray } from '../../core/models/model.ts';
import { partsOf } from './array-parts.ts';
import { elementOf, wordsOf } from './parameter-words.ts';

/** A layer is taken in once those over it weigh this many times as much. */
const LAYER_RATIO = 2;
/** The same for the base. No version then takes more than one and a half times its own size. */
const BASE_RATIO = 0.5;
/** Storing an array afresh reads all of it, so even one that is nearly empty counts as this full. */
const LEAST_BASE_SHARE = 1 / 16;
/** What a layer costs besides its words, in words: its header, and its id in each manifest that names it. */
const LAYER_OVERHEAD = 32;

interface Layer {
  readonly parts: readonly string[];
  readonly indexes: Int32Array;
}

const weightOf = ({ indexes }: Layer): number => indexes.length + LAYER_OVERHEAD;

/** One array as the last version that was stored has it. */
export class ArrayChain {
  /** With no parts until the first `store`. */
  stored: StoredArray;
  readonly #words: Int32Array;
  /** A bit for each word that the next layer must write. */
  readonly #marks: Int32Array;
  #marked = 0;
  #base: { readonly parts: readonly string[]; readonly weight: number } | null = null;
  #layers: Layer[] = [];

  constructor(name: string, array: ParameterArray) {
    this.stored = { name, element: elementOf(array), length: array.length, parts: [] };
    this.#words = wordsOf(array).slice();
    this.#marks = new Int32Array(Math.ceil(this.#words.length / 32));
  }

  /** Takes pairs of an index and a word. */
  write(log: Int32Array, from: number, to: number): void {
    for (let i = from; i < to; i += 2) {
      this.#words[log[i]] = log[i + 1];
      this.#mark(log[i]);
    }
  }

  /** Brings `stored` up to date with all that was written, and gives the parts that this took. */
  store(version: number): VersionPart[] {
    if (this.#base !== null && this.#marked === 0) return [];
    let weight = this.#marked + LAYER_OVERHEAD;
    let kept = this.#layers.length;
    for (let i = kept - 1; i >= 0; i--) {
      if (weight >= LAYER_RATIO * weightOf(this.#layers[i])) kept = i;
      weight += weightOf(this.#layers[i]);
    }
    if (this.#base === null || weight >= BASE_RATIO * this.#base.weight) return this.#storeAfresh(version);
    for (const { indexes } of this.#layers.splice(kept))
      for (let i = 0; i < indexes.length; i++) this.#mark(indexes[i]);
    const indexes = this.#takeMarked();
    const parts = partsOf(this.#words, indexes, version);
    this.#layers.push({ parts: parts.map(({ id }) => id), indexes });
    this.stored = { ...this.stored, parts: this.#base.parts.concat(...this.#layers.map((layer) => layer.parts)) };
    return parts;
  }

  #storeAfresh(version: number): VersionPart[] {
    this.#marks.fill(0);
    this.#marked = 0;
    for (let index = 0; index < this.#words.length; index++) if (this.#words[index] !== 0) this.#mark(index);
    const indexes = this.#takeMarked();
    const parts = partsOf(this.#words, indexes, version);
    this.#base = {
      parts: parts.map(({ id }) => id),
      weight: Math.max(indexes.length, LEAST_BASE_SHARE * this.#words.length),
    };
    this.#layers = [];
    this.stored = { ...this.stored, parts: this.#base.parts };
    return parts;
  }

  #mark(index: number): void {
    const bits = this.#marks[index >>> 5];
    this.#marked += ~(bits >>> index) & 1;
    this.#marks[index >>> 5] = bits | (1 << index);
  }

  #takeMarked(): Int32Array {
    const [marks, indexes] = [this.#marks, new Int32Array(this.#marked)];
    for (let at = 0, count = 0; count < indexes.length; at++) {
      for (let bits = marks[at]; bits !== 0; bits &= bits - 1)
        indexes[count++] = 32 * at + 31 - Math.clz32(bits & -bits);
      marks[at] = 0;
    }
    this.#marked = 0;
    return indexes;
  }
}
