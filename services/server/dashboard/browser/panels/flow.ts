import { areaY, gridY, lineY } from '@observablehq/plot';
import { counted } from '../../../../../lib/base/text/counted.ts';
import { drawChart, drawNothing, GRID } from '../chart.ts';
import { emptyNote, fill, setText, table } from '../dom.ts';
import { compact, count, sentenceCase } from '../format.ts';
import type { View } from '../view.ts';

export function drawFlow({ state }: View): void {
  const rates = state.predictionsPerSecond;
  const waiting = Object.entries(state.lag ?? {}).map(([service, records]) => [sentenceCase(service), count(records)]);
  fill('#flow .table', ...(waiting.length > 0 ? [table(['Service', 'Records waiting'], waiting)] : []));
  const rate = `${counted(Math.round(rates.at(-1) ?? 0), 'prediction')} a second.`;
  setText('#flow .about', state.lag ? rate : `${rate} In one process nothing queues, so there is no lag.`);
  if (rates.length < 2) {
    drawNothing('#flow', 'Measuring.');
    return;
  }
  const series = { x: (_: number, at: number) => at + 1 - rates.length, y: (value: number) => value };
  drawChart('#flow', `Throughput: ${rate}`, {
    marginTop: 10,
    x: { label: 'Seconds ago', tickFormat: (seconds) => String(Math.abs(seconds)) },
    y: { domain: [0, Math.max(5, ...rates)], nice: 3, ticks: 3, tickFormat: compact },
    marks: [
      gridY({ ...GRID, ticks: 3 }),
      areaY(rates, { ...series, fill: 'var(--accent)', fillOpacity: 0.12 }),
      lineY(rates, { ...series, stroke: 'var(--accent)' }),
    ],
  });
}

export function drawRejects({ state }: View): void {
  const reasons = Object.entries(state.rejects).sort(([, a], [, b]) => b - a);
  const rows = reasons.map(([reason, records]) => [sentenceCase(reason), count(records)]);
  setText('#rejects .about', 'Rows and events that were not predicted, or not learned from.');
  fill('#rejects .table', rows.length > 0 ? table(['Reason', 'Count'], rows) : emptyNote('None.'));
}
