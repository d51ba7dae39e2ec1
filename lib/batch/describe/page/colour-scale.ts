import { html, type Markup } from '../../../base/html/markup.ts';

export type Hue = 'accent' | 'orange' | 'green' | 'purple';

/** Shades of one hue, as opacity, which suits a light page and a dark one alike. */
export class ColourScale {
  readonly #low: number;
  readonly #high: number;
  readonly #exponent: number;
  readonly #clipped: readonly boolean[];

  /** Amounts are skewed, so they run from 0 on a square-root scale. Other values span all but their extremes. */
  constructor(values: readonly number[], kind: 'amount' | 'level') {
    const sorted = values.toSorted((a, b) => a - b);
    const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))] ?? 0;
    const trimmed = sorted.length > 100 ? 0.03 : 0;
    [this.#low, this.#high] = kind === 'amount' ? [0, at(1)] : [at(trimmed), at(1 - trimmed)];
    this.#exponent = kind === 'amount' ? 0.5 : 1;
    this.#clipped = [at(0) < this.#low, at(1) > this.#high];
  }

  opacity(value: number): number {
    const share = this.#high > this.#low ? (value - this.#low) / (this.#high - this.#low) : 0.5;
    return Math.round(7 + 93 * Math.min(1, Math.max(0, share)) ** this.#exponent) / 100;
  }

  legend(hue: Hue, format: (value: number) => string): Markup {
    const steps = [0, 0.25, 0.5, 0.75, 1].map((share) => {
      const value = this.#low + (this.#high - this.#low) * share ** (1 / this.#exponent);
      const sign = share === 0 && this.#clipped[0] ? '≤ ' : share === 1 && this.#clipped[1] ? '≥ ' : '';
      return html`<span><i style="background:var(--${hue});opacity:${this.opacity(value)}"></i>${sign}${format(value)}</span>`;
    });
    return html`<p class="legend">${this.#high > this.#low && steps}</p>`;
  }
}
