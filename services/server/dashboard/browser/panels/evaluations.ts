import { gridY, line } from '@observablehq/plot';
import { counted } from '../../../../../lib/base/text/counted.ts';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { fill, keyOf, setText, table } from '../dom.ts';
import { count, figure } from '../format.ts';
import { modelKey } from '../series.ts';
import type { View } from '../view.ts';

const HEAD = ['Model', 'MAE', 'RMSE', 'R²', '½ MSE', 'Scored'];

export function drawEvaluations(view: View): void {
  const { evaluation, evaluations } = view.state;
  if (evaluation === null) {
    drawNothing('#evaluations', `The first evaluation comes once enough ${view.things} have an outcome.`);
    setText('#evaluations .about', '');
    fill('#evaluations .scroll');
    return;
  }
  const scores = Object.entries(evaluation.scores).filter(([, { n }]) => n > 0);
  const rows = scores.map(([model, { mae, rmse, r2, loss, n }]) => [
    keyOf(modelKey(model)),
    figure(mae),
    figure(rmse),
    Number.isFinite(r2) ? r2.toFixed(3) : '–',
    figure(loss),
    count(n),
  ]);
  fill('#evaluations .scroll', table(HEAD, rows));
  setText('#evaluations .about', `Each covers a window of outcomes. Latest: ${view.when(evaluation.time)}.`);
  drawChart('#evaluations', `RMSE in ${counted(evaluations.length, 'evaluation')}. The table below gives the latest.`, {
    x: view.timeAxis,
    y: { label: `RMSE, ${view.trips ? 'seconds' : view.settings.target}`, nice: 3, ticks: 3 },
    marks: [
      gridY({ ...GRID, ticks: 3 }),
      scores.toReversed().map(([model]) =>
        line(evaluations, {
          x: ({ time }) => view.position(time),
          y: ({ rmse }) => rmse[model],
          stroke: modelKey(model).colour,
          strokeWidth: model === 'served' ? 2.25 : 1.25,
          marker: evaluations.length < 12 ? 'circle' : undefined,
        }),
      ),
    ],
  });
}
