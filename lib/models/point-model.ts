import type { Features } from '../../schemas/examples.ts';
import type { Explanation, ParameterArray } from './model.ts';

/** An `Estimate` in the making: a point model gives the prediction, and the intervals then set `low` and `high`. */
export interface Guess {
  prediction: number;
  low: number;
  high: number;
  /** The online model's answer on the scale where errors add up: log seconds, or for readings the target itself. */
  centre: number;
  /** How much the model has seen that is like this example, as a small whole number. */
  familiarity: number;
  /** The trees' answer on the same scale, or NaN while there are none. */
  treeCentre: number;
}

export function guessOf(prediction: number, centre: number, familiarity: number): Guess {
  return { prediction, low: prediction, high: prediction, centre, familiarity, treeCentre: Number.NaN };
}

/** One part's share of `ModelParameters`. Parts use different names in `head` and `arrays`, so they merge. */
export interface Part {
  readonly head: object;
  readonly arrays: Readonly<Record<string, ParameterArray>>;
}

/** A frozen model without its intervals. */
export interface PointPredictor {
  readonly part: Part;
  guess(features: Features): Guess;
  explain(): Explanation;
}

export interface PointLearner {
  learn(features: Features, actual: number): void;
  freeze(): PointPredictor;
}

export function mergeParts(...parts: Part[]): Part {
  return {
    head: Object.assign({}, ...parts.map((part) => part.head)),
    arrays: Object.assign({}, ...parts.map((part) => part.arrays)),
  };
}
