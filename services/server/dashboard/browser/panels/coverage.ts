import { gridY, line, ruleY } from '@observablehq/plot';
import type { Period } from '../../../monitor/period.ts';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { setText } from '../dom.ts';
import { percent } from '../format.ts';
import type { View } from '../view.ts';

export function drawCoverage(view: View): void {
  const { rolling } = view;
  const aim = view.settings.coverage;
  setText('#coverage .about', `Outcomes inside their interval. The aim is ${percent(aim)}.`);
  if (rolling.length < 2) {
    drawNothing('#coverage', `Too few ${view.things} have an outcome to draw a line.`);
    return;
  }
  const shares = rolling.map(({ covered, n }) => covered / n);
  const domain = [Math.max(0, Math.min(aim - 0.09, ...shares)), Math.min(1, Math.max(aim + 0.09, ...shares))];
  drawChart('#coverage', `Interval coverage over time. Latest: ${percent(shares[shares.length - 1])}.`, {
    marginTop: 10,
    x: view.timeAxis,
    y: { domain, nice: 3, ticks: 3, tickFormat: (share) => percent(share), label: null },
    marks: [
      gridY({ ...GRID, ticks: 3 }),
      ruleY([aim], { stroke: 'var(--text)', strokeOpacity: 0.6, strokeDasharray: '4 3' }),
      line(rolling, {
        x: ({ time }: Period) => view.position(time),
        y: shares,
        stroke: 'var(--accent)',
        strokeWidth: 2,
      }),
    ],
  });
}
