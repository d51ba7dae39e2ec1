import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Steps } from '../features/feature-buffer.ts';
import { addRow, emptyMoments, type Moments } from '../models/least-squares/moments.ts';
import { type LinearFit, solve } from '../models/least-squares/solve.ts';
import type { Baseline } from '../models/model.ts';
import { tamed } from '../models/readings/column-scale.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';

/** The work for each reading grows with the square of this. */
const MOST_COLUMNS = 200;
/** A narrower table is solved after every reading, and a wider one less often. */
const COLUMNS_PER_SOLVE = 8;

export interface LeastSquaresState {
  readonly moments: Moments;
  fit: LinearFit;
}

/** Exact least squares on the numeric columns of all readings so far. A blank counts as its column's mean. */
export class LeastSquares implements Baseline {
  private readonly columns: number[];
  private readonly row: Float64Array;
  private readonly state: LeastSquaresState;

  constructor(settings: PipelineSettings, state?: LeastSquaresState) {
    this.columns = settings.features.flatMap(({ kind }, at) => (kind === 'number' ? [at] : [])).slice(0, MOST_COLUMNS);
    this.row = new Float64Array(this.columns.length + 1);
    const moments = emptyMoments(this.columns.length);
    this.state = state ?? { moments, fit: solve(moments) };
  }

  run(buffer: FeatureBuffer, steps: Steps, said: Float64Array): void {
    for (const step of steps) {
      if (step >= 0) said[step] = this.predict(buffer.featuresOf(step));
      else this.learn(buffer.featuresOf(~step), buffer.actual[~step]);
    }
  }

  predict(features: Features): number {
    const { fit, moments } = this.state;
    let sum = fit.intercept;
    for (let index = 0; index < this.columns.length; index++) {
      const value = tamed(features[this.columns[index]]);
      sum += fit.coefficients[index] * (Number.isNaN(value) ? moments.means[index] : value);
    }
    return tamed(sum);
  }

  learn(features: Features, actual: number): void {
    const { columns, row, state } = this;
    for (let index = 0; index < columns.length; index++) row[index] = tamed(features[columns[index]]);
    row[columns.length] = tamed(actual);
    addRow(state.moments, row);
    if ((state.moments.count - 1) % Math.ceil(row.length / COLUMNS_PER_SOLVE) === 0) state.fit = solve(state.moments);
  }

  save(): LeastSquaresState {
    return this.state;
  }
}
