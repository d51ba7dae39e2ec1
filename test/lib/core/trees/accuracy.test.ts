import { describe, expect, it } from 'vitest';
import { fitBoosted } from '../../../../lib/core/trees/boosting.ts';
import { featureShares } from '../../../../lib/core/trees/ensemble.ts';
import { EnsemblePredictor } from '../../../../lib/core/trees/ensemble-predictor.ts';
import { fitForest, fitTree } from '../../../../lib/core/trees/forest.ts';
import { drawn, friedmanRow, setOf } from './sample-sets.ts';

const train = setOf(drawn(4000, friedmanRow));
const test = setOf(drawn(4000, friedmanRow, 2));

function meanLoss(ensemble, lossOf) {
  const predictions = new EnsemblePredictor(ensemble).predictColumns(test.columns);
  return predictions.reduce((sum, value, row) => sum + lossOf(test.target[row], value), 0) / predictions.length;
}

const rmse = (ensemble) => Math.sqrt(meanLoss(ensemble, (actual, predicted) => (actual - predicted) ** 2));

// The figures are those of LightGBM 4.7 and scikit-learn 1.9 on these same rows, with the same parameters.
describe('on held-out rows of Friedman’s benchmark, within 3%', () => {
  it('boosting matches LightGBM under the squared loss', () => {
    expect(rmse(fitBoosted(train))).toBeLessThan(1.03 * 1.2093);
  });

  it('boosting matches LightGBM under the absolute loss', () => {
    const mae = meanLoss(fitBoosted(train, { loss: 'absolute' }), (actual, predicted) => Math.abs(actual - predicted));
    expect(mae).toBeLessThan(1.03 * 0.963);
  });

  it('boosting matches LightGBM under the quantile loss', () => {
    const pinball = (actual, predicted) => Math.max(0.9 * (actual - predicted), 0.1 * (predicted - actual));
    expect(meanLoss(fitBoosted(train, { loss: 'quantile', quantile: 0.9 }), pinball)).toBeLessThan(1.03 * 0.2773);
  });

  it('boosting matches LightGBM under the logistic loss', () => {
    const ensemble = fitBoosted({ ...train, target: train.target.map((y) => +(y > 14)) }, { loss: 'logistic' });
    const logLoss = (actual, logOdds) => Math.log1p(Math.exp(actual > 14 ? -logOdds : logOdds));
    expect(meanLoss(ensemble, logLoss)).toBeLessThan(1.03 * 0.1887);
  });

  it('a forest matches scikit-learn', () => {
    expect(rmse(fitForest(train, { trees: 30, minLeafRows: 3 }))).toBeLessThan(1.03 * 1.667);
  });

  it('a tree matches scikit-learn', () => {
    expect(rmse(fitTree(train, { depth: 5 }))).toBeLessThan(1.03 * 2.7345);
  });

  it('trees that see half the rows and columns lose little', () => {
    expect(rmse(fitBoosted(train, { rowShare: 0.5, splitColumnShare: 0.5 }))).toBeLessThan(1.03 * 1.2093);
  });
});

it('credits the five features that count, and not the three that are noise', () => {
  const shares = featureShares(fitBoosted(train, { trees: 30 }));
  expect(Math.min(...shares.slice(0, 5))).toBeGreaterThan(0.03);
  expect(Math.max(...shares.slice(5))).toBeLessThan(0.005);
  expect(shares.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
});
