import { type Ensemble, LEAF, MISSING_LEFT } from './ensemble.ts';
import { type Column, isCategory } from './training-set.ts';

export class EnsemblePredictor {
  private readonly ensemble: Ensemble;

  constructor(ensemble: Ensemble) {
    this.ensemble = ensemble;
  }

  /** Under the logistic loss this is the log-odds. */
  predict(row: Float64Array): number {
    const { roots, features, values, children, routing, categorySets } = this.ensemble.arrays;
    let sum = this.ensemble.base;
    for (let tree = 0; tree < roots.length; tree++) {
      let node = roots[tree];
      while (features[node] !== LEAF) {
        const value = row[features[node]];
        const route = routing[node];
        const left =
          route > 0
            ? isCategory(value) &&
              value >> 5 < route &&
              ((categorySets[values[node] + (value >> 5)] >>> value) & 1) === 1
            : value <= values[node] || (route === MISSING_LEFT && Number.isNaN(value));
        node = children[node] + (left ? 0 : 1);
      }
      sum += values[node];
    }
    return sum;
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
