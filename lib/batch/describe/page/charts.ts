import { html, type Markup } from '../../../base/html/markup.ts';
import { counted } from '../../../base/text/counted.ts';
import { type Histogram, roundStep, type Scale } from '../histograms.ts';
import { numberText, shareText, valueText } from '../number-text.ts';
import type { Relation } from '../relations.ts';

// The page has no script, so Observable Plot would have to draw here, on a stand-in for the DOM. For nine charts that
// adds 0.4 s of CPU to a `describe` of 0.9 s, and 14 MB to an install, which holds only the dashboard's bundle of it.

const WIDTH = 290;
const LEFT = 42;
const RIGHT = WIDTH - 12;
const TOP = 8;

interface Axis {
  readonly ticks: readonly number[];
  covers(value: number): boolean;
  place(value: number): number;
}

function axis(from: number, to: number, start: number, end: number, minStep = 0): Axis {
  const longest = Math.max(...[from, to].map((value) => numberText(value).length));
  const step = Math.max(minStep, roundStep((to - from) / (longest > 5 ? 4 : 6)));
  const first = Math.ceil(from / step - 1e-9);
  return {
    ticks: Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step),
    covers: (value) => value >= from && value <= to,
    place: (value) => Math.round(10 * (start + ((value - from) / (to - from)) * (end - start))) / 10,
  };
}

function chart(
  label: string,
  bottom: number,
  x: Axis,
  y: Axis,
  yText: (value: number) => string,
  marks: Markup,
): Markup {
  const across = y.ticks.map(
    (tick) =>
      html`<path d="M${LEFT} ${y.place(tick)}H${RIGHT}" class="rule"/><text x="${LEFT - 5}" y="${y.place(tick) + 3}" text-anchor="end">${yText(tick)}</text>`,
  );
  const along = x.ticks.map(
    (tick) =>
      html`<path d="M${x.place(tick)} ${bottom}v3" class="axis"/><text x="${x.place(tick)}" y="${bottom + 14}" text-anchor="middle">${numberText(tick)}</text>`,
  );
  return html`<svg viewBox="0 0 ${WIDTH} ${bottom + 18}" class="chart" role="img" aria-label="${label}">${across}${along}${marks}</svg>`;
}

export function histogramChart({ name, bins, below, above }: Histogram): Markup {
  if (bins.length === 0) return html`<p class="muted">No row has a value.</p>`;
  const bottom = 110;
  const [{ from, to }, last] = [bins[0], bins[bins.length - 1]];
  const x = axis(from, last.to, LEFT, RIGHT, to - from === 1 ? 1 : 0);
  const y = axis(0, Math.max(...bins.map(({ share }) => share)) || 1, bottom, TOP);
  const bars = bins.map((bin) => {
    const [left, top] = [x.place(bin.from), y.place(bin.share)];
    const tip = `${numberText(bin.from)} to ${numberText(bin.to)}: ${counted(bin.count, 'row')}, ${shareText(bin.share)}`;
    return html`<rect x="${left}" y="${top}" width="${(0.92 * (x.place(bin.to) - left)).toFixed(1)}" height="${(bottom - top).toFixed(1)}"><title>${tip}</title></rect>`;
  });
  const outside = [below > 0 && `${numberText(below)} below`, above > 0 && `${numberText(above)} above`].filter(
    Boolean,
  );
  const drawn = chart(
    `Histogram of ${name}`,
    bottom,
    x,
    y,
    (share) => `${numberText(100 * share)}%`,
    html`<g fill="var(--accent)">${bars}</g>`,
  );
  return html`${drawn}${outside.length > 0 && html`<p class="muted">Off the chart: ${outside.join(', ')}.</p>`}`;
}

export function scatterChart(relation: Relation, target: string): Markup {
  const bottom = 220;
  const span = ({ from, width, bins }: Scale, start: number, end: number): Axis =>
    axis(from, from + width * bins, start, end);
  const [x, y] = [span(relation.x, LEFT, RIGHT), span(relation.y, bottom, TOP)];
  const placed = (points: Relation['points']): number[][] =>
    points.filter(([a, b]) => x.covers(a) && y.covers(b)).map(([a, b]) => [x.place(a), y.place(b)]);
  const dots = placed(relation.points).map(([a, b]) => html`<circle cx="${a}" cy="${b}" r="1.6"/>`);
  const faintness = relation.points.length > 300 ? 0.25 : 0.7;
  const marks = html`<g fill="var(--accent)" fill-opacity="${faintness}">${dots}</g><polyline class="trend" points="${placed(relation.means).join(' ')}"/>`;
  return chart(`${target} against ${relation.name}`, bottom, x, y, (value) => numberText(value), marks);
}

export function barList(
  bars: readonly { readonly label: string; readonly size: number; readonly figure: string }[],
): Markup {
  const longest = Math.max(...bars.map(({ size }) => Math.abs(size))) || 1;
  const line = ({ label, size, figure }: (typeof bars)[number]): Markup =>
    html`<span title="${label}">${valueText(label)}</span><span><i style="width:${((100 * Math.abs(size)) / longest).toFixed(1)}%"></i></span><span>${figure}</span>`;
  return html`<div class="bars">${bars.map(line)}</div>`;
}
