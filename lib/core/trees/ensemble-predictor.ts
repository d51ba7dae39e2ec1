import { type Ensemble, goesLeft, LEAF } from './ensemble.ts';
import { LeafTable } from './leaf-table.ts';
import type { Column } from './training-set.ts';

/** A table costs about as much to build as this many walks, and gives the same numbers to the last bit. */
const WALKS_BEFORE_TABLE = 1000;

export class EnsemblePredictor {
  private readonly ensemble: Ensemble;
  private table: LeafTable | null = null;
  private walks = 0;

  constructor(ensemble: Ensemble) {
    this.ensemble = ensemble;
  }

  /** Under the logistic loss this is the log-odds. */
  predict(row: Float64Array): number {
    if (this.table) return this.table.predict(row);
    if (++this.walks === WALKS_BEFORE_TABLE) this.table = LeafTable.of(this.ensemble);
    return walkTrees(this.ensemble, row);
  }

  predictColumns(columns: readonly Column[]): Float64Array {
    const predictions = new Float64Array(columns[0].length);
    const row = new Float64Array(columns.length);
    for (let index = 0; index < predictions.length; index++) {
      for (let feature = 0; feature < row.length; feature++) row[feature] = columns[feature][index];
      predictions[index] = this.predict(row);
    }
    return predictions;
  }
}

function walkTrees({ base, arrays }: Ensemble, row: Float64Array): number {
  const { roots, features, values, children } = arrays;
  let sum = base;
  for (let tree = 0; tree < roots.length; tree++) {
    let node = roots[tree];
    while (features[node] !== LEAF) node = children[node] + (goesLeft(arrays, node, row[features[node]]) ? 0 : 1);
    sum += values[node];
  }
  return sum;
}
