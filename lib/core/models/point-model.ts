import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { Explanation, ParameterArray } from './model.ts';

/** One part's share of `ModelParameters`. Parts use different names in `head` and `arrays`, so they merge. */
export interface Part {
  readonly head: object;
  readonly arrays: Readonly<Record<string, ParameterArray>>;
}

/** A frozen model without its intervals. */
export interface PointPredictor {
  readonly part: Part;
  /** Writes the rows' `prediction`, `centre`, `familiarity` and `treeCentre`. */
  guess(buffer: FeatureBuffer, rows: Rows): void;
  explain(): Explanation;
}

export interface PointLearner {
  learn(buffer: FeatureBuffer, rows: Rows): void;
  freeze(unwanted?: Part['arrays']): PointPredictor;
}

export function mergeParts(...parts: Part[]): Part {
  return {
    head: Object.assign({}, ...parts.map((part) => part.head)),
    arrays: Object.assign({}, ...parts.map((part) => part.arrays)),
  };
}
