import { TripcastError } from '../../../base/errors/tripcast-error.ts';
import { Random } from '../../../base/random.ts';
import type { LinearFit } from '../../../core/models/least-squares/solve.ts';
import { drawRows } from '../../../core/trees/sampling.ts';
import type { FitOptions } from '../candidates.ts';
import { type Dataset, rowCount, rowsWhere, selectRows } from '../dataset.ts';
import { ScaledProblem } from './scaled-problem.ts';
import { type TermMoments, termMoments } from './term-moments.ts';
import { termNames } from './terms.ts';

export interface Schedule {
  readonly rate: number;
  readonly iterations: number;
  /** Spark's SGD divides the rate by the square root of the step's number. */
  readonly decays: boolean;
  /** Spark's rule: from step 2 on, stop once the weights move less than this share of their length, or of 1. */
  readonly tolerance: number;
  /** Of the rows, the share that each step sees. */
  readonly rowShare: number;
}

/** How a descent went, in scaled units. */
export interface Descent {
  readonly steps: number;
  readonly ending: 'iterations' | 'tolerance' | 'diverged';
  /** Half the mean squared error: at the start, after step 1, every 100 steps and at the end. */
  readonly losses: readonly { readonly step: number; readonly loss: number }[];
  /** The intercept first, unless the line goes through the origin. */
  readonly weights: readonly number[];
}

const STEPS_PER_REPORT = 100;
/** A decaying rate can come back from a long way off, so descent goes on until its numbers are about to overflow. */
const HOPELESS_LOSS = 1e100;

export function descend(dataset: Dataset, schedule: Schedule, options: FitOptions): LinearFit & { descent: Descent } {
  const moments = termMoments(dataset.features, dataset.label.values);
  const problem = new ScaledProblem(dataset, moments, options);
  const nextBatch = schedule.rowShare < 1 ? batchesOf(dataset, schedule.rowShare, options.seed) : null;
  const weights = startingWeights(dataset, options);
  const gradient = new Float64Array(weights.length);
  let loss = problem.evaluate(moments, weights, gradient);
  const losses = [{ step: 0, loss }];
  let lowest = loss;
  let steps = 0;
  let settled = false;
  while (steps < schedule.iterations && !settled && loss < HOPELESS_LOSS) {
    if (nextBatch) problem.evaluate(nextBatch(), weights, gradient);
    const rate = schedule.rate / (schedule.decays ? Math.sqrt(steps + 1) : 1);
    for (let term = 0; term < weights.length; term++) weights[term] -= rate * gradient[term];
    settled = ++steps > 1 && rate * lengthOf(gradient) < schedule.tolerance * Math.max(lengthOf(weights), 1);
    loss = problem.evaluate(moments, weights, gradient);
    lowest = Math.min(lowest, loss);
    if (steps === 1 || steps % STEPS_PER_REPORT === 0) losses.push({ step: steps, loss });
  }
  if (losses[losses.length - 1].step < steps) losses.push({ step: steps, loss });
  // At a steady rate on all rows the loss never rises, unless the rate is too high.
  const allowed = nextBatch ? 2 * losses[0].loss : schedule.decays ? losses[0].loss : lowest;
  const diverged = !(loss <= allowed + 1e-9 * losses[0].loss);
  const ending = diverged ? 'diverged' : settled ? 'tolerance' : 'iterations';
  const descent = { steps, ending, losses, weights: [...weights].slice(+options.throughOrigin) } as const;
  return { ...problem.unscale(weights), descent };
}

function startingWeights({ features }: Dataset, { start, throughOrigin }: FitOptions): Float64Array {
  const names = [...(throughOrigin ? [] : ['the intercept']), ...termNames(features)];
  if (start.length !== 1 && start.length !== names.length) {
    const wanted = `${names.length} (${names.slice(0, 8).join(', ')}${names.length > 8 ? ', …' : ''})`;
    throw new TripcastError('usage', `--start has ${start.length} values. Give one for all weights, or ${wanted}.`);
  }
  return new Float64Array([...(throughOrigin ? [0] : []), ...names.map((_, index) => start[index % start.length])]);
}

function batchesOf(dataset: Dataset, share: number, seed: number): () => TermMoments {
  const random = new Random(seed);
  const rows = rowsWhere(rowCount(dataset), () => true);
  const drawn = new Int32Array(rows.length);
  return () => {
    const { features, label } = selectRows(dataset, drawRows(rows, share, random, drawn)[0]);
    return termMoments(features, label.values);
  };
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
}
