import { areaY, dot, gridY, line, ruleY, text } from '@observablehq/plot';
import { sumOf } from '../../../monitor/period.ts';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { setText } from '../dom.ts';
import { compact, percent, sentenceCase } from '../format.ts';
import { modelKey } from '../series.ts';
import type { View } from '../view.ts';

/** Together about the latter three quarters of all outcomes so far. */
const SPAN_PERIODS = 14;

/** Plain error rises and falls with the mix of trips. Taken over a baseline's on the same trips, it shows learning. */
export function drawLearning(view: View): void {
  const { learning } = view.state.periods;
  // Trips with an open destination have no distance to draw a line by.
  const ofTrips = learning.some(({ baselines }) => baselines.line.n > 0) ? 'line' : 'origin_median';
  const rival = view.trips ? ofTrips : 'least_squares';
  const { label, colour } = modelKey(rival);
  setText('#learning .about', "The model's error as a share of a baseline's.");
  const points = learning
    .map((_, at) => {
      const { error, servedError } = sumOf(learning.slice(Math.max(0, at + 1 - SPAN_PERIODS), at + 1)).baselines[rival];
      return { seen: sumOf(learning.slice(0, at + 1)).n, share: servedError / error };
    })
    .filter(({ share }, at) => at >= 2 && Number.isFinite(share));
  const last = points.at(-1);
  if (last === undefined || points.length < 2) {
    drawNothing('#learning', `Too few ${view.things} have an outcome to draw a line.`);
    return;
  }
  const shares = [1, ...points.map(({ share }) => share)];
  const domain = [
    Math.max(0, Math.min(...shares) - 0.02),
    Math.min(Math.max(1.5, 1.2 * last.share), Math.max(...shares) + 0.02),
  ];
  const at = { x: 'seen', y: 'share' };
  const ticks = [1, 3].flatMap((lead) => Array.from({ length: 10 }, (_, power) => lead * 10 ** power));
  drawChart('#learning', `Learning curve: the error is now ${percent(last.share)} of the baseline's.`, {
    x: {
      type: 'log',
      label: `${sentenceCase(view.things)} scored`,
      ticks: ticks.slice(0, last.seen > 50_000 ? 10 : 20).filter((tick) => tick >= points[0].seen && tick <= last.seen),
      tickFormat: compact,
    },
    y: { domain, nice: 5, tickFormat: (share) => percent(share), label: null },
    marks: [
      gridY({ ...GRID, ticks: 5 }),
      areaY(points, { x: 'seen', y1: 1, y2: 'share', fill: 'var(--accent)', fillOpacity: 0.1, clip: true }),
      ruleY([1], { stroke: colour, strokeWidth: 1.4 }),
      text([label], { y: () => 1, frameAnchor: 'right', dy: -9, fill: colour }),
      line(points, { ...at, stroke: 'var(--accent)', strokeWidth: 2.75, curve: 'monotone-x', clip: true }),
      dot([last], { ...at, fill: 'var(--accent)', r: 4 }),
    ],
  });
}
