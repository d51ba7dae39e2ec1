import { meanOf, type Variable } from './dataset.ts';
import { estimatedLabels } from './model.ts';

export interface ClassMetrics {
  readonly n: number;
  readonly accuracy: number;
  readonly logLoss: number;
  /** With three classes or more, the mean of each one's against the rest. NaN where all rows are of one class. */
  readonly auc: number;
  /** Of the chances, as estimates of 0 and 1: the Brier score. */
  readonly mse: number;
  readonly rmse: number;
  /** The share of that error, for always giving each class's frequency, that the model takes away. */
  readonly r2: number;
}

/** Without a floor, one sure and wrong answer would make the log loss infinite. */
const LEAST_CHANCE = 1e-15;

/** `chances` are by class, or of the second class alone where there are two. */
export function classMetrics(label: Variable, chances: readonly Float64Array[]): ClassMetrics {
  const n = label.values.length;
  const byClass = chances.length === 1 ? [chances[0].map((chance) => 1 - chance), chances[0]] : chances;
  const truths = estimatedLabels(label).map(({ values }) => values);
  const average = (each: (truth: Float64Array, chance: Float64Array) => number) =>
    meanOf(new Float64Array(truths.map((truth, index) => each(truth, chances[index])).filter(Number.isFinite)));
  const mse = average((truth, chance) => meanOf(truth.map((value, row) => (value - chance[row]) ** 2)));
  return {
    n,
    accuracy: meanOf(label.values.map((actual, row) => +(likeliestClass(byClass, row) === actual))),
    logLoss: meanOf(label.values.map((actual, row) => -Math.log(Math.max(LEAST_CHANCE, byClass[actual][row])))),
    auc: average(areaUnderCurve),
    mse,
    rmse: Math.sqrt(mse),
    r2: 1 - mse / average((truth) => meanOf(truth) * (1 - meanOf(truth))),
  };
}

export function likeliestClass(chances: readonly Float64Array[], row: number): number {
  if (chances.length === 1) return +(chances[0][row] > 0.5);
  let best = 0;
  for (let code = 1; code < chances.length; code++) if (chances[code][row] > chances[best][row]) best = code;
  return best;
}

/** The chance that a row of the class outranks one that is not. A tie counts half. */
function areaUnderCurve(truth: Float64Array, chances: Float64Array): number {
  const positives = chances.filter((_, row) => truth[row] === 1).sort();
  const negatives = chances.filter((_, row) => truth[row] === 0).sort();
  let below = 0;
  let notAbove = 0;
  let wins = 0;
  for (const chance of positives) {
    while (negatives[below] < chance) below++;
    while (negatives[notAbove] <= chance) notAbove++;
    wins += (below + notAbove) / 2;
  }
  return wins / positives.length / negatives.length;
}
