import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { Explanation, Parameters } from './online-model.ts';

/** A frozen model without its intervals. */
export interface PointPredictor {
  /** Its share of the version. The parts of a model use different names in `head` and `arrays`, so they merge. */
  readonly parameters: Parameters & { readonly head: object };
  /** The online model's. */
  readonly state: unknown;
  /** Writes all of the rows' estimates but `low` and `high`. */
  predictRows(buffer: FeatureBuffer, rows: Rows): void;
  explain(): Explanation;
  centres(): number[];
}
