import { Random } from '../../../../lib/base/random.ts';
import { EnsemblePredictor } from '../../../../lib/core/trees/ensemble-predictor.ts';

/** Rows of features with the target last, as a training set. */
export function setOf(rows, more = {}) {
  const columns = rows[0].map((_, index) => Float64Array.from(rows, (row) => row[index]));
  return { columns: columns.slice(0, -1), target: columns.at(-1), ...more };
}

export function drawn(count, rowOf, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => rowOf(random));
}

export const predictOne = (ensemble, ...row) => new EnsemblePredictor(ensemble).predict(new Float64Array(row));

/** Friedman's first benchmark: five features that count, three that do not, and noise of deviation 1. */
export function friedmanRow(random) {
  const x = Array.from({ length: 8 }, () => random.next());
  const signal = 10 * Math.sin(Math.PI * x[0] * x[1]) + 20 * (x[2] - 0.5) ** 2 + 10 * x[3] + 5 * x[4];
  return [...x, signal + random.normal()];
}
