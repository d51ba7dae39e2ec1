import { clamp } from '../clamp.ts';
import { solve } from '../least-squares/solve.ts';

/** In outcomes. */
const MEMORY = 1000;
/** Rows from a time when the target was far off would outweigh all others for long. So a fit that does harm forgets fast. */
const HARMFUL_MEMORY = 8;
const HARM_MEMORY = 30;
const MOST_HARM = 0.1;
/** Pulls each weight towards 0, as if it had been seen to be 0 within about a quarter. */
const RIDGE = 20;

/** In usual errors. Past this, squares would overflow. */
const LARGEST = 1e100;

/** Least squares through the origin, in which older rows count for less. All that it knows lies in `numbers`. */
export class FadingFit {
  readonly weights: Float64Array;
  /** The lower triangle of the sums of products, with the target last. */
  readonly #products: Float64Array;
  /** One number: the fading mean of how much worse than no fit it did, from -1 to 1. */
  readonly #harm: Float64Array;
  readonly #row: Float64Array;
  readonly #origin: Float64Array;
  readonly #ridges: Float64Array;

  static size(inputs: number): number {
    return inputs + 1 + (inputs + 1) ** 2;
  }

  constructor(numbers: Float64Array, inputs: number) {
    this.weights = numbers.subarray(0, inputs);
    this.#harm = numbers.subarray(inputs, inputs + 1);
    this.#products = numbers.subarray(inputs + 1, FadingFit.size(inputs));
    this.#row = new Float64Array(inputs + 1);
    this.#origin = new Float64Array(inputs + 1);
    this.#ridges = new Float64Array(inputs);
  }

  predict(inputs: ArrayLike<number>): number {
    let sum = 0;
    for (let at = 0; at < this.weights.length; at++) sum += this.weights[at] * inputs[at];
    return sum;
  }

  /**
   * `unit` is the size of a usual error for this row, so that rows of any scale have the same say. `shrinkage` is
   * the share of all rows that it acts as if it had also seen, in which the inputs were worth nothing.
   */
  learn(inputs: ArrayLike<number>, target: number, unit: number, shrinkage: number): void {
    const [row, products] = [this.#row, this.#products];
    for (let at = 0; at < row.length; at++)
      row[at] = clamp((at < this.weights.length ? inputs[at] : target) / unit, -LARGEST, LARGEST);
    const [withFit, without] = [Math.abs(target - this.predict(inputs)), Math.abs(target)];
    this.#harm[0] += (((withFit - without) / (withFit + without) || 0) - this.#harm[0]) / HARM_MEMORY;
    const memory = this.#harm[0] > MOST_HARM ? HARMFUL_MEMORY : MEMORY;
    for (let i = 0; i < row.length; i++) {
      for (let j = 0, at = i * row.length; j <= i; j++, at++) products[at] += row[i] * row[j] - products[at] / memory;
    }
    for (let at = 0; at < this.weights.length; at++)
      this.#ridges[at] = RIDGE + shrinkage * products[at * row.length + at];
    this.weights.set(solve({ count: 1, means: this.#origin, products }, this.#ridges).coefficients);
  }
}
