import { dot, gridX, gridY, line } from '@observablehq/plot';
import { counted } from '../../../../../lib/base/text/counted.ts';
import type { DashboardState } from '../../dashboard-state.ts';
import { drawChart, drawNothing, GRID, quantile } from '../chart.ts';
import { type Key, legend, setText } from '../dom.ts';
import type { View } from '../view.ts';

export type Point = DashboardState['latestOutcomes'][number];

const INSIDE: Key = { label: 'Inside its interval', colour: 'var(--accent)', shape: 'dot' };
export const OUTSIDE: Key = { label: 'Outside', colour: 'var(--orange)', shape: 'dot' };

export const isInside = ({ low, actual, high }: Point): boolean => low <= actual && actual <= high;

export function drawScatter(view: View): void {
  const points = view.state.latestOutcomes;
  const any = points.length > 0;
  setText(
    '#scatter .about',
    any ? `The last ${counted(points.length, view.trips ? 'trip' : 'reading')}. Outliers sit on the edge.` : '',
  );
  legend('#scatter', any ? [INSIDE, OUTSIDE] : []);
  if (!any) {
    drawNothing('#scatter', 'No outcome has arrived.');
    return;
  }
  const scale = view.trips ? 1 / 60 : 1;
  const unit = view.trips ? 'minutes' : view.settings.target;
  const values = points.flatMap(({ prediction, actual }) => [prediction * scale, actual * scale]);
  // In steps of ten minutes, so that the axes hold still.
  const ends = view.trips
    ? [0, Math.ceil(quantile(values, 0.98) / 10) * 10]
    : [quantile(values, 0.002), quantile(values, 0.998)];
  const axis = { domain: ends, nice: 5, ticks: 5, clamp: true };
  const inside = points.filter(isInside).length;
  drawChart('#scatter', `Predicted against actual: ${inside} of ${points.length} fell inside their interval.`, {
    x: { ...axis, label: `Actual, ${unit}` },
    y: { ...axis, label: `Predicted, ${unit}` },
    marks: [
      gridX({ ...GRID, ticks: 5 }),
      gridY({ ...GRID, ticks: 5 }),
      dot(points, {
        x: (point) => point.actual * scale,
        y: (point) => point.prediction * scale,
        fill: (point) => (isInside(point) ? INSIDE : OUTSIDE).colour,
        fillOpacity: 0.55,
        r: 2.2,
      }),
      line(ends, { x: (end) => end, y: (end) => end, stroke: 'var(--text)', strokeWidth: 1, strokeOpacity: 0.6 }),
    ],
  });
}
