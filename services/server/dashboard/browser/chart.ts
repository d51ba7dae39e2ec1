import { type PlotOptions, plot } from '@observablehq/plot';
import { emptyNote, fill, find } from './dom.ts';

export const TIP = { fill: 'var(--card)', stroke: 'var(--line)', fontSize: 12, lineHeight: 1.3 };
export const GRID = { stroke: 'var(--line)', strokeOpacity: 1 };

/** Below it ticks stand closer, or a phone would get only one. */
const NARROW_PIXELS = 400;

let pointer: PointerEvent | null = null;
document.addEventListener('pointermove', (event) => {
  pointer = event.pointerType === 'mouse' ? event : null;
});

export function chartSize(card: string): { width: number; height: number } {
  const { clientWidth: width, clientHeight: height } = find(`${card} .chart`);
  return { width, height };
}

/** Draws a chart to fill its card. `summary` says in words what it shows. */
export function drawChart(card: string, summary: string, options: PlotOptions): ReturnType<typeof plot> {
  const size = chartSize(card);
  const svg = plot({
    ...size,
    marginTop: 24,
    marginRight: 14,
    marginBottom: 34,
    marginLeft: 44,
    style: { fontFamily: 'inherit', fontSize: '11px', overflow: 'visible' },
    ...options,
    x: {
      tickSpacing: size.width < NARROW_PIXELS ? 80 : 105,
      tickSize: 0,
      tickPadding: 8,
      labelArrow: false,
      ...options.x,
    },
    y: { tickSize: 0, tickPadding: 8, labelArrow: false, ticks: 5, ...options.y },
  });
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', summary);
  const box = find(`${card} .chart`);
  const hovered = box.matches(':hover');
  box.replaceChildren(svg);
  // A new chart has not met the pointer, and would drop the tip that someone is reading.
  if (pointer && hovered) svg.dispatchEvent(new PointerEvent('pointermove', pointer));
  return svg;
}

export function drawNothing(card: string, why: string): void {
  fill(`${card} .chart`, emptyNote(why));
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}
