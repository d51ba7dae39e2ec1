import { residualHistogram } from '../../../lib/core/evaluation/residual-histogram.ts';
import type { MonitorState } from '../dashboard/dashboard-state.ts';

const KEPT_OUTCOMES = 10_000;

/** The latest outcomes' residuals, as a histogram in the target's own unit. */
export class Residuals {
  private readonly actual = new Float64Array(KEPT_OUTCOMES);
  private readonly predicted = new Float64Array(KEPT_OUTCOMES);
  private count = 0;

  add(actual: number, predicted: number): void {
    const at = this.count++ % KEPT_OUTCOMES;
    this.actual[at] = actual;
    this.predicted[at] = predicted;
  }

  bins(): MonitorState['residuals'] {
    const actual = this.actual.subarray(0, this.count);
    if (actual.length === 0) return [];
    // Scaled by the MAE: a few very long trips make the RMSE so large that all the rest would share two bins.
    const unit = actual.reduce((sum, value, at) => sum + Math.abs(value - this.predicted[at]), 0) / actual.length || 1;
    const bins = residualHistogram(actual, this.predicted, unit);
    return bins.map(({ from, to, count }) => ({ from: from * unit, to: to * unit, count }));
  }
}
