import { areaY, dot, gridY, line } from '@observablehq/plot';
import { counted } from '../../../../../lib/base/text/counted.ts';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { element, fill, legend, setText } from '../dom.ts';
import { figure, percent } from '../format.ts';
import type { View } from '../view.ts';
import { isInside, OUTSIDE, type Point } from './scatter.ts';

const SHOWN_READINGS = 60;

/** For readings: the output that is expected now, against what was measured. */
export function drawMonitoringStation(view: View): void {
  const { target, coverage } = view.settings;
  const points = view.state.latestOutcomes.slice(-SHOWN_READINGS);
  setText('#station .about', `${target} as expected from the other columns, and as measured.`);
  fill('#gauges', ...gauges(view, points.at(-1)));
  if (points.length === 0) {
    drawNothing('#station', 'Nothing has been measured yet.');
    return;
  }
  legend('#station', [
    { label: 'Expected', colour: 'var(--accent)', shape: 'line' },
    { label: `${percent(coverage)} interval`, colour: 'var(--accent)', shape: 'band' },
    { label: 'Measured', colour: 'var(--text)', shape: 'dot' },
    { ...OUTSIDE, label: 'Measured outside the interval' },
  ]);
  const x = ({ time }: Point): number => view.position(time);
  drawChart('#station', `Expected and measured ${target} in the last ${counted(points.length, 'reading')}.`, {
    x: view.timeAxis,
    y: { label: target, nice: 5 },
    marks: [
      gridY({ ...GRID, ticks: 5 }),
      areaY(points, { x, y1: 'low', y2: 'high', fill: 'var(--accent)', fillOpacity: 0.2, sort: x }),
      line(points, { x, y: 'prediction', stroke: 'var(--accent)', sort: x }),
      dot(points, { x, y: 'actual', r: 3, fill: (point) => (isInside(point) ? 'var(--text)' : OUTSIDE.colour) }),
    ],
  });
}

function gauges(view: View, measured: Point | undefined): HTMLElement[] {
  const expected = view.state.latestPrediction ?? measured;
  if (expected === undefined) return [];
  const interval = `${percent(view.settings.coverage)} interval ${figure(expected.low)} to ${figure(expected.high)}`;
  const now = gauge(view.live ? 'Expected now' : 'Last expected', figure(expected.prediction), interval);
  if (measured === undefined) return [now, gauge('Measured', '–', 'not yet')];
  const gap = measured.actual - measured.prediction;
  const side = `${figure(Math.abs(gap))} ${gap < 0 ? 'below' : 'above'} expected`;
  const verdict = `${side}, ${isInside(measured) ? 'inside' : 'outside'} the interval`;
  const name = measured.time === expected.time ? 'Measured' : `Last measured, ${view.when(measured.time)}`;
  return [now, gauge(name, figure(measured.actual), verdict, isInside(measured) ? '' : 'outside')];
}

function gauge(name: string, value: string, about: string, className = ''): HTMLElement {
  const parts = [element('dt', 'muted', name), element('dd', 'value', value), element('dd', 'muted', about)];
  return element('div', className, ...parts);
}
