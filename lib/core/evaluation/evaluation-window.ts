import type { Evaluation, RegressionMetrics } from '../../../schemas/results.ts';
import { regressionMetrics } from './regression-metrics.ts';
import { byBaseline } from './saved-baselines.ts';
import type { ScoreColumns } from './score-columns.ts';
import { groupOfCell, HEADLINE, ROUND_TRIP, SegmentTally, UNKNOWN_PLACE } from './segments.ts';

export interface WindowState {
  readonly added: number;
  readonly rows: Float64Array;
}

export type WindowScores = Pick<Evaluation, 'scores' | 'relativeMae' | 'coverage' | 'segments' | 'exactLine'>;

// A row's fields; the baselines' predictions follow.
const CELL = 0;
const ACTUAL = 1;
const PREDICTION = 2;
const LOW = 3;
const HIGH = 4;
const METRES = 5;
const BASELINES = 6;

/** The latest finished examples, each as it was predicted at its start: the batch of a full-batch evaluation. */
export class EvaluationWindow {
  readonly #names: readonly string[];
  readonly #capacity: number;
  readonly #stride: number;
  readonly #rows: Float64Array;
  #added: number;

  /** `savedNames` are the baselines that the state was saved with. */
  constructor(names: readonly string[], capacity: number, state?: WindowState, savedNames = names) {
    this.#names = names;
    this.#capacity = capacity;
    this.#stride = BASELINES + names.length;
    this.#rows = new Float64Array(capacity * this.#stride);
    if (state)
      this.#rows.set(byBaseline(state.rows, savedNames, names, { before: BASELINES, each: 1, blank: Number.NaN }));
    this.#added = state?.added ?? 0;
  }

  get isEmpty(): boolean {
    return this.#added === 0;
  }

  add(columns: ScoreColumns, row: number): void {
    const rows = this.#rows;
    const at = (this.#added++ % this.#capacity) * this.#stride;
    rows[at + CELL] = columns.cell[row];
    rows[at + ACTUAL] = columns.actual[row];
    rows[at + PREDICTION] = columns.prediction[row];
    rows[at + LOW] = columns.low[row];
    rows[at + HIGH] = columns.high[row];
    rows[at + METRES] = columns.metres[row];
    for (let i = 0; i < this.#names.length; i++) rows[at + BASELINES + i] = columns.baselines[i][row];
  }

  /** Scores the main group. The window must not be empty. */
  evaluate(): WindowScores {
    const tally = this.#tally();
    const group = tally.mainGroup([HEADLINE, UNKNOWN_PLACE, ROUND_TRIP]);
    const { n, coverage } = tally.group(group);
    const [, actual, served, , , metres, ...baselines] = this.#columns(group, n);
    const scores: Record<string, RegressionMetrics> = { served: regressionMetrics(actual, served) };
    const relativeMae: Record<string, number> = {};
    for (const [i, name] of this.#names.entries()) {
      const metrics = regressionMetrics(actual, baselines[i]);
      if (metrics.n > 0) scores[name] = metrics;
      if (metrics.mae > 0) relativeMae[name] = maeWhereBoth(actual, served, baselines[i]) / metrics.mae;
    }
    const exactLine = leastSquaresLine(metres, actual);
    if (exactLine !== null) {
      for (let i = 0; i < n; i++) metres[i] = exactLine.intercept + exactLine.slope * metres[i];
      scores.exact_line = regressionMetrics(actual, metres);
    }
    return { scores, relativeMae, coverage, segments: tally.segments(), exactLine };
  }

  save(): WindowState {
    return { added: this.#added, rows: this.#rows.subarray(0, this.#end()) };
  }

  #end(): number {
    return Math.min(this.#added, this.#capacity) * this.#stride;
  }

  #tally(): SegmentTally {
    const tally = new SegmentTally();
    const rows = this.#rows;
    for (let at = 0, end = this.#end(); at < end; at += this.#stride) {
      tally.add(rows[at + CELL], rows[at + ACTUAL], rows[at + PREDICTION], rows[at + LOW], rows[at + HIGH]);
    }
    return tally;
  }

  #columns(group: number, n: number): Float64Array[] {
    const stride = this.#stride;
    const rows = this.#rows;
    const values = new Float64Array(n * stride);
    for (let at = 0, row = 0; row < n; at += stride) {
      if (groupOfCell(rows[at + CELL]) !== group) continue;
      for (let field = 0; field < stride; field++) values[field * n + row] = rows[at + field];
      row++;
    }
    return Array.from({ length: stride }, (_, field) => values.subarray(field * n, (field + 1) * n));
  }
}

function maeWhereBoth(actual: Float64Array, predicted: Float64Array, other: Float64Array): number {
  let n = 0;
  let sum = 0;
  for (let i = 0; i < actual.length; i++) {
    if (Number.isNaN(other[i])) continue;
    n++;
    sum += Math.abs(predicted[i] - actual[i]);
  }
  return sum / n;
}

/** Null where an x is missing, or all are the same. */
function leastSquaresLine(x: Float64Array, y: Float64Array): Evaluation['exactLine'] {
  let meanX = 0;
  let meanY = 0;
  for (let i = 0; i < x.length; i++) {
    meanX += x[i];
    meanY += y[i];
  }
  meanX /= x.length;
  meanY /= x.length;
  let spread = 0;
  let together = 0;
  for (let i = 0; i < x.length; i++) {
    spread += (x[i] - meanX) * (x[i] - meanX);
    together += (x[i] - meanX) * (y[i] - meanY);
  }
  return spread > 0 ? { intercept: meanY - (together / spread) * meanX, slope: together / spread } : null;
}
