import { expect, it } from 'vitest';
import { classMetrics } from '../../../../lib/batch/fitting/class-metrics.ts';
import { variableOf } from '../../../../lib/batch/fitting/dataset.ts';

const metricsOf = (categories, actual, ...chances) =>
  classMetrics(
    variableOf('y', new Float64Array(actual), categories),
    chances.map((each) => new Float64Array(each)),
  );

it('scores two classes, with a tie as half a win', () => {
  const metrics = metricsOf(['no', 'yes'], [0, 0, 1, 1], [0.1, 0.4, 0.4, 0.8]);
  expect(metrics).toMatchObject({ n: 4, accuracy: 3 / 4, auc: 3.5 / 4 });
  expect(metrics.logLoss).toBeCloseTo(-Math.log(0.9 * 0.6 * 0.4 * 0.8) / 4, 12);
  expect(metrics.mse).toBeCloseTo((0.01 + 0.16 + 0.36 + 0.04) / 4, 12);
});

it('scores three classes, each against the rest', () => {
  const metrics = metricsOf(['a', 'b', 'c'], [0, 1, 2], [0.7, 0.5, 0.1], [0.2, 0.3, 0.4], [0.1, 0.2, 0.5]);
  expect(metrics.accuracy).toBeCloseTo(2 / 3, 12);
  expect(metrics.auc).toBeCloseTo((1 + 0.5 + 1) / 3, 12);
  expect(metrics.logLoss).toBeCloseTo(-Math.log(0.7 * 0.3 * 0.5) / 3, 12);
});

it('has no AUC for rows of one class, and a finite log loss for a sure mistake', () => {
  const { auc, logLoss } = metricsOf(['no', 'yes'], [1, 1], [0, 1]);
  expect(auc).toBeNaN();
  expect(logLoss).toBeCloseTo(-Math.log(1e-15) / 2, 9);
});
