import { tidyText } from '../values/tidy-text.ts';

/**
 * Numbers the distinct texts of a column by their hashes, so that each becomes a JavaScript string only once.
 * Decoding every cell makes a backtest with `sgd` 16% longer.
 */
export class Dictionary {
  /** By code, tidied. */
  readonly texts: (string | null)[] = [];
  // Open addressing: a Map with keys this large boxes each one, which adds 3% to that backtest's CPU time.
  #hashes = new Float64Array(1024);
  #codes = new Int32Array(1024).fill(-1);

  /** -1 for a hash that is new. */
  find(hash: number): number {
    return this.#codes[this.#slotOf(hash)];
  }

  add(hash: number, text: string | null): number {
    if (this.texts.length * 4 > this.#codes.length) this.#grow();
    this.#put(hash, this.texts.length);
    return this.texts.push(text && tidyText(text)) - 1;
  }

  #slotOf(hash: number): number {
    const mask = this.#codes.length - 1;
    let slot = hash & mask;
    while (this.#codes[slot] !== -1 && this.#hashes[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  #put(hash: number, code: number): void {
    const slot = this.#slotOf(hash);
    this.#hashes[slot] = hash;
    this.#codes[slot] = code;
  }

  #grow(): void {
    const [hashes, codes] = [this.#hashes, this.#codes];
    this.#hashes = new Float64Array(codes.length * 2);
    this.#codes = new Int32Array(codes.length * 2).fill(-1);
    for (const [slot, code] of codes.entries()) if (code !== -1) this.#put(hashes[slot], code);
  }
}
