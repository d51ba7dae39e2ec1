import { tidyText } from '../values/tidy-text.ts';

/**
 * Numbers the distinct texts of a column by their hashes, so that each becomes a JavaScript string only once.
 * Decoding every cell makes a backtest with `sgd` 16% longer.
 */
export class Dictionary {
  /** By code, tidied. */
  readonly texts: (string | null)[] = [];
  readonly #codes = new Map<number, number>();

  find(hash: number): number | undefined {
    return this.#codes.get(hash);
  }

  add(hash: number, text: string | null): number {
    this.#codes.set(hash, this.texts.length);
    return this.texts.push(text && tidyText(text)) - 1;
  }
}
