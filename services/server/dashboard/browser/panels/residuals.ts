import { gridY, rectY, ruleX } from '@observablehq/plot';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { setText } from '../dom.ts';
import { count, percent } from '../format.ts';
import type { View } from '../view.ts';

export function drawResiduals(view: View): void {
  const bins = view.state.residuals;
  const total = bins.reduce((sum, bin) => sum + bin.count, 0);
  setText(
    '#residuals .about',
    total > 0 ? `Actual minus predicted, last ${count(total)}. End bars hold the tails.` : '',
  );
  if (total === 0) {
    drawNothing('#residuals', 'No outcome has arrived.');
    return;
  }
  const peak = bins.reduce((best, bin) => (bin.count > best.count ? bin : best));
  const summary = `Histogram of residuals, highest from ${view.amount(peak.from)} to ${view.amount(peak.to)}.`;
  drawChart('#residuals', summary, {
    marginTop: 10,
    x: { label: view.trips ? 'Seconds' : view.settings.target },
    y: { ticks: 3, tickFormat: (share) => percent(share), label: null },
    marks: [
      gridY({ ...GRID, ticks: 3 }),
      rectY(bins, { x1: 'from', x2: 'to', y: (bin) => bin.count / total, fill: 'var(--accent)', insetLeft: 1 }),
      ruleX([0], { stroke: 'var(--text)', strokeOpacity: 0.6 }),
    ],
  });
}
