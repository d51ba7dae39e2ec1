import { expect, test } from 'vitest';
import { EvaluationWindow } from '../../../../lib/core/evaluation/evaluation-window.ts';
import { regressionMetrics } from '../../../../lib/core/evaluation/regression-metrics.ts';
import { residualHistogram } from '../../../../lib/core/evaluation/residual-histogram.ts';
import { Scoreboard } from '../../../../lib/core/evaluation/scoreboard.ts';
import { cellOfTrip } from '../../../../lib/core/evaluation/segments.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';

const FIRST_ROW = Int32Array.of(0);
const around = (prediction) => ({ prediction, low: prediction - 10, high: prediction + 10 });

function cell({ metres = 800, hour = 8, rider = 1, round = 0 } = {}) {
  const features = new Array(TRIP_FEATURE_COUNT).fill(0);
  Object.assign(features, {
    [TRIP.geodesicMetres]: metres,
    [TRIP.hour]: hour,
    [TRIP.rider]: rider,
    [TRIP.roundTrip]: round,
  });
  return cellOfTrip(features);
}

test.each([0, 1e9])('metrics match ones worked by hand, with an offset of %d', (offset) => {
  // Errors 1, -1, 0, 4; the actuals' squared deviations sum to 20, and the errors' to 14.
  const shifted = (values) => Float64Array.from(values, (value) => value + offset);
  expect(regressionMetrics(shifted([2, 4, 6, 8, 50]), shifted([3, 3, 6, 12, Number.NaN]))).toEqual({
    n: 4,
    mse: 4.5,
    loss: 2.25,
    rmse: Math.sqrt(4.5),
    mae: 1.5,
    r2: expect.closeTo(0.1, 12),
    explainedVariance: expect.closeTo(0.3, 12),
    withinOneRmse: 0.75,
    withinTwoRmse: 1,
  });
});

/** Score columns of one row. */
function finished(cell, actual, estimate, baselines, metres = Number.NaN) {
  const columns = Object.entries({ cell, actual, coldStart: 0, ...estimate, metres }).map(([name, value]) => [
    name,
    [value],
  ]);
  return { ...Object.fromEntries(columns), baselines: baselines.map((value) => [value]) };
}

test('the residual histogram keeps far residuals in its outer bins', () => {
  const bins = residualHistogram(Float64Array.of(0.2, 1.2, 90, -90), new Float64Array(4), 2);
  expect(bins.filter(({ count }) => count > 0).map(({ from }) => from)).toEqual([-4, 0, 0.5, 3.5]);
});

test('round trips stay out of the headline, and a baseline is compared on the trips that it predicted', () => {
  const board = new Scoreboard(['route']);
  board.add(finished(cell(), 100, around(105), [120]), FIRST_ROW);
  board.add(finished(cell({ metres: 4000, hour: 23, rider: 2 }), 100, around(145), [Number.NaN]), FIRST_ROW);
  board.add(finished(cell({ round: 1 }), 100, around(1000), [0]), FIRST_ROW);
  const { models, relativeMae, coverage, segments } = board.scores();
  expect([models.served.n, models.served.mae, models.route.n, relativeMae.route, coverage]).toEqual([
    2, 25, 1, 0.25, 0.5,
  ]);
  expect(Object.fromEntries(segments.map(({ segment, mae }) => [segment, mae]))).toEqual({
    member: 5,
    casual: 45,
    '0.5-1 km': 5,
    '4-8 km': 45,
    '5AM-9AM': 5,
    '10PM-1AM': 45,
    'one way': 25,
    'round trip': 900,
  });
});

test('where no place is known, the scores say that they cover those trips', () => {
  const board = new Scoreboard([]);
  board.add(finished(cell({ metres: Number.NaN }), 100, around(107), []), FIRST_ROW);
  expect(board.scores()).toMatchObject({ group: 'unknown_place', models: { served: { n: 1, mae: 7 } } });
});

test('an evaluation covers only the latest examples, and fits the exact line to them', () => {
  const window = new EvaluationWindow([], 10);
  for (let i = 0; i < 7; i++) window.add(finished(cell(), 9999, around(0), [], 5), 0);
  for (let i = 0; i < 10; i++) window.add(finished(cell(), 60 + 0.25 * 100 * i, around(63 + 25 * i), [], 100 * i), 0);
  const { scores, exactLine } = window.evaluate();
  expect([scores.served.n, scores.served.mae]).toEqual([10, 3]);
  expect(exactLine).toEqual({ intercept: expect.closeTo(60), slope: expect.closeTo(0.25) });
  expect(scores.exact_line.rmse).toBeCloseTo(0);
});

test('saved scores keep to their baselines by name, when one has been added and another dropped', () => {
  const [before, after] = [
    ['line', 'route'],
    ['newcomer', 'route'],
  ];
  const [board, window] = [new Scoreboard(before), new EvaluationWindow(before, 10)];
  for (const route of [120, 140]) {
    board.add(finished(cell(), 100, around(105), [900, route]), FIRST_ROW);
    window.add(finished(cell(), 100, around(105), [900, route]), 0);
  }
  const laterBoard = new Scoreboard(after, board.save(), before);
  const laterWindow = new EvaluationWindow(after, 10, window.save(), before);
  laterBoard.add(finished(cell(), 100, around(105), [107, 160]), FIRST_ROW);
  laterWindow.add(finished(cell(), 100, around(105), [107, 160]), 0);
  const expected = { served: { n: 3, mae: 5 }, newcomer: { n: 1, mae: 7 }, route: { n: 3, mae: 40 } };
  expect(laterBoard.scores().models).toMatchObject(expected);
  expect(laterWindow.evaluate().scores).toMatchObject(expected);
});
