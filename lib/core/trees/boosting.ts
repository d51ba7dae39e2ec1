import { Random } from '../../base/random.ts';
import { binColumns } from './binning.ts';
import type { Ensemble } from './ensemble.ts';
import { EnsembleBuilder } from './ensemble-builder.ts';
import { createLoss, type LossName } from './losses.ts';
import { drawRows } from './sampling.ts';
import { type TrainingSet, weightedRows } from './training-set.ts';
import { TreeGrower, type TreeOptions } from './tree-grower.ts';

export interface BoostingOptions extends TreeOptions {
  readonly loss: LossName;
  /** Of the quantile loss. */
  readonly quantile: number;
  readonly trees: number;
  readonly rate: number;
  /** Of the rows, the share that each tree sees. */
  readonly rowShare: number;
}

export const BOOSTING_DEFAULTS: BoostingOptions = {
  loss: 'squared',
  quantile: 0.5,
  trees: 100,
  rate: 0.1,
  leaves: 31,
  depth: Number.POSITIVE_INFINITY,
  minLeafRows: 20,
  l2: 0,
  bins: 255,
  rowShare: 1,
  columnShare: 1,
  splitColumnShare: 1,
  categorySmoothing: 10,
  seed: 1,
};

/** Gradient boosting. The same set and options always give the same ensemble. */
export function fitBoosted(set: TrainingSet, given: Partial<BoostingOptions> = {}, onTree?: () => void): Ensemble {
  const options = { ...BOOSTING_DEFAULTS, ...given };
  const random = new Random(options.seed);
  const columns = binColumns(set, options.bins);
  const grower = new TreeGrower(columns, set.target.length, options, random);
  const builder = new EnsembleBuilder(columns);
  const rows = weightedRows(set);
  const drawn = new Int32Array(rows.length);
  const scores = set.initialScores?.slice() ?? new Float64Array(set.target.length);
  const loss = createLoss(options.loss, options.quantile, set, scores);
  const base = set.initialScores ? 0 : loss.start(rows);
  addAt(scores, rows, base);
  for (let tree = 0; tree < options.trees; tree++) {
    loss.differentiate();
    const [seen, unseen] = drawRows(rows, options.rowShare, random, drawn);
    builder.add(grower.grow(seen, unseen, loss.gradients, loss.curvatures), (leaf) => {
      const value = options.rate * loss.step(leaf.rows, options.l2);
      addAt(scores, leaf.rows, value);
      addAt(scores, leaf.bystanders, value);
      return value;
    });
    onTree?.();
  }
  return builder.build(base);
}

function addAt(scores: Float64Array, rows: Int32Array, value: number): void {
  for (let index = 0; index < rows.length; index++) scores[rows[index]] += value;
}
