import type { RegressionMetrics } from '../../../schemas/results.ts';
import type { ResidualBin } from '../../core/evaluation/residual-histogram.ts';
import type { Algorithm, Candidate } from './candidates.ts';
import type { Explanation } from './explanation.ts';
import type { Criterion, Scores } from './scores.ts';
import type { Trial } from './search.ts';
import type { SplitOptions } from './splits.ts';

/** With three classes or more, a model has one explanation for each. */
export type ModelResult = (Explanation | { readonly byClass: readonly Explanation[] }) & {
  readonly algorithm: Algorithm;
  readonly parameters: Candidate['parameters'];
  readonly train: Scores;
  readonly test: Scores | null;
  /** Of the test rows if there are any, else of the training rows. Null for classes. */
  readonly residuals: readonly ResidualBin[] | null;
  readonly crossValidation: readonly Trial[];
};

/** What `fit --json` prints: the run, the fields of its best model, and every model. */
export type FitResult = ModelResult & {
  readonly label: string;
  readonly classes: readonly string[] | null;
  readonly features: readonly string[];
  readonly split: SplitOptions['split'];
  /** `read` is `train`, `test` and all of `rejected`. */
  readonly rows: {
    readonly read: number;
    readonly train: number;
    readonly test: number;
    readonly rejected: Readonly<Record<string, number>>;
  };
  readonly criterion: Criterion;
  readonly chosenOn: 'cross-validation' | 'test' | 'train';
  /** The route's own estimate of a duration, on the rows that have one. */
  readonly route: { readonly train: RegressionMetrics; readonly test: RegressionMetrics | null } | null;
  /** Best first. */
  readonly models: readonly ModelResult[];
  readonly warnings: readonly string[];
};
