import type { LinearFit } from '../../../core/models/least-squares/solve.ts';
import { sigmoid } from '../../../core/trees/losses.ts';
import type { ParametersOf } from '../candidates.ts';
import { type Dataset, meanOf } from '../dataset.ts';
import { solveMoments, termVariances } from './ridge.ts';
import { termMoments } from './term-moments.ts';
import { predictLinear } from './terms.ts';

/** In mean log loss: a step that gains less ends the search. */
const TOLERANCE = 1e-10;
const LEAST_CURVATURE = 1e-10;
const MOST_HALVINGS = 30;

/**
 * Logistic regression of a 0/1 label by Newton's method, each step of which is a weighted least squares.
 * The penalty is Spark's: half of it times the squared coefficients of the standardised terms.
 */
export function fitLogistic(
  dataset: Dataset,
  { penalty, iterations }: ParametersOf<'logistic'>,
  throughOrigin: boolean,
) {
  const penalties = termVariances(termMoments(dataset.features, dataset.label.values)).map((each) => each * penalty);
  const assess = (fit: LinearFit) => {
    const logOdds = predictLinear(fit, dataset.features);
    const cost = fit.coefficients.reduce((sum, value, term) => sum + (penalties[term] * value * value) / 2, 0);
    return { fit, logOdds, loss: logLoss(dataset.label.values, logOdds) + cost };
  };
  let best = assess({ intercept: 0, coefficients: Array.from(penalties, () => 0) });
  for (let step = 0, gain = 1; step < iterations && gain > TOLERANCE; step++) {
    let next = assess(newtonStep(dataset, best.logOdds, penalties, throughOrigin));
    for (let halving = 0; halving < MOST_HALVINGS && next.loss > best.loss + TOLERANCE; halving++) {
      next = assess(halfway(best.fit, next.fit));
    }
    gain = best.loss - next.loss;
    if (gain > -TOLERANCE) best = next;
  }
  return best.fit;
}

function newtonStep(
  { features, label }: Dataset,
  logOdds: Float64Array,
  penalties: Float64Array,
  throughOrigin: boolean,
) {
  const weights = new Float64Array(logOdds.length);
  const response = new Float64Array(logOdds.length);
  for (let row = 0; row < logOdds.length; row++) {
    const probability = sigmoid(logOdds[row]);
    weights[row] = Math.max(LEAST_CURVATURE, probability * (1 - probability));
    response[row] = logOdds[row] + (label.values[row] - probability) / weights[row];
  }
  const meanWeight = meanOf(weights);
  const scaledPenalties = penalties.map((penalty) => penalty / meanWeight);
  return solveMoments(termMoments(features, response, weights), scaledPenalties, throughOrigin);
}

function logLoss(labels: Float64Array, logOdds: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < labels.length; row++) {
    const against = labels[row] === 1 ? -logOdds[row] : logOdds[row];
    sum += Math.max(0, against) + Math.log1p(Math.exp(-Math.abs(against)));
  }
  return sum / labels.length;
}

function halfway(a: LinearFit, b: LinearFit): LinearFit {
  return {
    intercept: (a.intercept + b.intercept) / 2,
    coefficients: a.coefficients.map((value, term) => (value + b.coefficients[term]) / 2),
  };
}
