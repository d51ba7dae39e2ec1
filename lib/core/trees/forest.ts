import { Random } from '../../base/random.ts';
import { binColumns } from './binning.ts';
import type { Ensemble } from './ensemble.ts';
import { EnsembleBuilder } from './ensemble-builder.ts';
import { createLoss } from './losses.ts';
import { bootstrapRows } from './sampling.ts';
import { type TrainingSet, weightedRows } from './training-set.ts';
import { TreeGrower, type TreeOptions } from './tree-grower.ts';

export interface ForestOptions extends TreeOptions {
  readonly trees: number;
  /** How many rows each tree draws, with replacement, as a share of all. Null gives each tree every row once. */
  readonly rowShare: number | null;
}

export const FOREST_DEFAULTS: ForestOptions = {
  trees: 100,
  rowShare: 1,
  leaves: Number.POSITIVE_INFINITY,
  depth: Number.POSITIVE_INFINITY,
  minLeafRows: 1,
  l2: 0,
  bins: 255,
  columnShare: 1,
  splitColumnShare: 0.5,
  categorySmoothing: 0,
  seed: 1,
};

/**
 * A random forest that predicts the mean of the target. Of a 0/1 target that is the probability of 1, and the splits
 * are those of the Gini impurity, which is twice the variance.
 */
export function fitForest(set: TrainingSet, given: Partial<ForestOptions> = {}, onTree?: () => void): Ensemble {
  const options = { ...FOREST_DEFAULTS, ...given };
  const random = new Random(options.seed);
  const columns = binColumns(set, options.bins);
  const grower = new TreeGrower(columns, set.target.length, options, random);
  const builder = new EnsembleBuilder(columns);
  const rows = weightedRows(set);
  const scores = new Float64Array(set.target.length);
  const loss = createLoss('squared', 0, set, scores);
  const mean = loss.start(rows);
  scores.fill(mean);
  loss.differentiate();
  for (let tree = 0; tree < options.trees; tree++) {
    const drawn = options.rowShare === null ? rows.slice() : bootstrapRows(rows, options.rowShare, random);
    const root = grower.grow(drawn, new Int32Array(0), loss.gradients, loss.curvatures);
    builder.add(root, (leaf) => (mean + loss.step(leaf.rows, options.l2)) / options.trees);
    onTree?.();
  }
  return builder.build(0);
}

/** One decision tree on all rows and columns. */
export function fitTree(set: TrainingSet, given: Partial<TreeOptions> = {}): Ensemble {
  return fitForest(set, { ...given, trees: 1, rowShare: null, columnShare: 1, splitColumnShare: 1 });
}
