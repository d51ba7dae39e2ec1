import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { Explanation, Parameters } from './online-model.ts';

/** The online model, alone or with trees over it. */
export interface PointPredictor {
  /** Its share of the version. The parts of a model use different names in `head` and `arrays`, so they merge. */
  readonly parameters: Parameters & { readonly head: object };
  /** Of the online model. It passes over arrays and Maps of more than `longest` members. */
  isFinite(longest?: number): boolean;
  /** Writes all of the rows' estimates but `low` and `high`. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  explain(): Explanation;
  centres(): number[];
}
