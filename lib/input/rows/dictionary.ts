import { NumberTable } from '../../base/number-table.ts';
import { tidyText } from '../values/tidy-text.ts';

/**
 * Numbers the distinct texts of a column by their hashes, so that each becomes a JavaScript string only once.
 * Decoding every cell makes a backtest with `sgd` 16% longer.
 */
export class Dictionary {
  /** By code, tidied. */
  readonly texts: (string | null)[] = [];
  readonly #codes = new NumberTable();

  find(hash: number): number | undefined {
    return this.#codes.find(hash);
  }

  add(hash: number, text: string | null): number {
    this.#codes.add(hash, this.texts.length);
    return this.texts.push(text && tidyText(text)) - 1;
  }
}
