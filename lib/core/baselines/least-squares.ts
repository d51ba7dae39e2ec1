import { addRow, emptyMoments, type Moments } from '../models/least-squares/moments.ts';
import { type LinearFit, solve } from '../models/least-squares/solve.ts';
import type { OnlineModel } from '../models/online-model.ts';
import { tamed } from '../models/readings/column-scale.ts';
import type { ModelSettings } from '../settings/model-settings.ts';

/** The work for each reading grows with the square of this. */
const MOST_COLUMNS = 200;
/** A narrower table is solved after every reading, and a wider one less often. */
const COLUMNS_PER_SOLVE = 8;

const numberColumns = ({ features }: ModelSettings): number[] =>
  features.flatMap(({ kind }, at) => (kind === 'number' ? [at] : [])).slice(0, MOST_COLUMNS);

/** Exact least squares on the numeric columns of all readings so far. A blank counts as its column's mean. */
export const leastSquares: OnlineModel<{ readonly moments: Moments; fit: LinearFit }> = {
  start(settings) {
    const moments = emptyMoments(numberColumns(settings).length);
    return { moments, fit: solve(moments) };
  },
  open(state, settings) {
    const { moments } = state;
    const columns = numberColumns(settings);
    const row = new Float64Array(columns.length + 1);
    return {
      predict(features) {
        const { fit } = state;
        let sum = fit.intercept;
        for (let index = 0; index < columns.length; index++) {
          const value = tamed(features[columns[index]]);
          sum += fit.coefficients[index] * (Number.isNaN(value) ? moments.means[index] : value);
        }
        return tamed(sum);
      },
      learn(features, outcome) {
        for (let index = 0; index < columns.length; index++) row[index] = tamed(features[columns[index]]);
        row[columns.length] = tamed(outcome);
        addRow(moments, row);
        if ((moments.count - 1) % Math.ceil(row.length / COLUMNS_PER_SOLVE) === 0) state.fit = solve(moments);
      },
    };
  },
};
