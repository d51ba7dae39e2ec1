import type { TrainingSet } from './training-set.ts';
import { weightedQuantile } from './weighted-quantile.ts';

export type LossName = 'squared' | 'absolute' | 'quantile' | 'logistic';

/** A loss over one training set, at the scores that it was given and that its caller moves. */
export interface Loss {
  /** By row, pointing downhill. */
  readonly gradients: Float64Array;
  /** By row; null where all are 1. */
  readonly curvatures: Float64Array | null;
  /** Brings gradients and curvatures up to date with the scores. */
  differentiate(): void;
  /** What to add to these rows' scores, as `differentiate` found them, to lower their loss most. */
  step(rows: Int32Array, l2: number): number;
  /** The best constant score. */
  start(rows: Int32Array): number;
}

export function createLoss(name: LossName, quantile: number, set: TrainingSet, scores: Float64Array): Loss {
  if (name === 'squared') return new SquaredLoss(set, scores);
  if (name === 'logistic') return new LogisticLoss(set, scores);
  return new QuantileLoss(set, scores, name === 'absolute' ? 0.5 : quantile);
}

export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

class SquaredLoss implements Loss {
  readonly gradients: Float64Array;
  curvatures: Float64Array | null;
  protected readonly set: TrainingSet;
  protected readonly scores: Float64Array;

  constructor(set: TrainingSet, scores: Float64Array) {
    this.set = set;
    this.scores = scores;
    this.gradients = new Float64Array(scores.length);
    this.curvatures = set.weights ?? null;
  }

  differentiate(): void {
    const { gradients, scores } = this;
    const { target, weights } = this.set;
    for (let row = 0; row < scores.length; row++) {
      gradients[row] = (target[row] - scores[row]) * (weights ? weights[row] : 1);
    }
  }

  step(rows: Int32Array, l2: number): number {
    const curvature = l2 + (this.curvatures ? sumAt(this.curvatures, rows) : rows.length);
    return curvature > 0 ? sumAt(this.gradients, rows) / curvature : 0;
  }

  start(rows: Int32Array): number {
    this.differentiate();
    return this.step(rows, 0);
  }
}

/** In log-odds. Where a leaf is sure and wrong its curvature vanishes, and Newton's step would have no bound. */
const LONGEST_LOGISTIC_STEP = 10;

class LogisticLoss extends SquaredLoss {
  override readonly curvatures = new Float64Array(this.scores.length);

  override differentiate(): void {
    const { gradients, curvatures, scores } = this;
    const { target, weights } = this.set;
    for (let row = 0; row < scores.length; row++) {
      const probability = sigmoid(scores[row]);
      const weight = weights ? weights[row] : 1;
      gradients[row] = (target[row] - probability) * weight;
      curvatures[row] = probability * (1 - probability) * weight;
    }
  }

  override step(rows: Int32Array, l2: number): number {
    return boundLogOdds(super.step(rows, l2));
  }

  override start(rows: Int32Array): number {
    const share = new SquaredLoss(this.set, this.scores).start(rows);
    return boundLogOdds(Math.log(share / (1 - share)));
  }
}

class QuantileLoss extends SquaredLoss {
  private readonly quantile: number;
  /** By row, as of `differentiate`. */
  private readonly residuals = new Float64Array(this.scores.length);
  private readonly leafResiduals = new Float64Array(this.scores.length);
  private readonly leafWeights = this.set.weights ? new Float64Array(this.scores.length) : null;

  constructor(set: TrainingSet, scores: Float64Array, quantile: number) {
    super(set, scores);
    this.quantile = quantile;
  }

  override differentiate(): void {
    const { gradients, scores, residuals, quantile } = this;
    const { target, weights } = this.set;
    for (let row = 0; row < scores.length; row++) {
      const residual = target[row] - scores[row];
      residuals[row] = residual;
      gradients[row] = (+(residual > 0) * quantile - +(residual < 0) * (1 - quantile)) * (weights ? weights[row] : 1);
    }
  }

  override step(rows: Int32Array, l2: number): number {
    const { leafResiduals, leafWeights } = this;
    const { weights } = this.set;
    gather(leafResiduals, rows, this.residuals);
    if (weights && leafWeights) gather(leafWeights, rows, weights);
    const best = weightedQuantile(leafResiduals.subarray(0, rows.length), leafWeights, this.quantile);
    return l2 > 0 ? (best * rows.length) / (rows.length + l2) : best;
  }
}

function boundLogOdds(logOdds: number): number {
  return Math.max(-LONGEST_LOGISTIC_STEP, Math.min(LONGEST_LOGISTIC_STEP, logOdds));
}

// A long loop gets a function to itself. Node 20 compiles a function in the middle of its first long loop, knowing
// nothing of what follows it, and then falls back to the interpreter there on every call.

function gather(into: Float64Array, rows: Int32Array, values: Float64Array): void {
  for (let index = 0; index < rows.length; index++) into[index] = values[rows[index]];
}

function sumAt(values: Float64Array, rows: Int32Array): number {
  let sum = 0;
  for (let index = 0; index < rows.length; index++) sum += values[rows[index]];
  return sum;
}
