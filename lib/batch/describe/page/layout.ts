import { html, type Markup } from '../../../base/html/markup.ts';

export const DESCRIBE_STYLES = `
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 10px; }
section { margin-top: 30px; }
section > h2 { font-size: 18px; }
section > .cards { margin-top: 10px; }
h3 { font-size: 14px; }
.cards.large { grid-template-columns: repeat(auto-fill, minmax(min(100%, 520px), 1fr)); }
.cards.small { grid-template-columns: repeat(auto-fill, minmax(min(100%, 280px), 1fr)); }
.card:not(.wide) .scroll { max-height: 440px; }
.tall { grid-row: span 2; }
svg { display: block; width: 100%; margin-top: 10px; font-size: 11px; }
svg text { fill: var(--muted); pointer-events: none; }
svg rect:hover, svg circle:has(title):hover { stroke: var(--text); }
svg:not(.map) { overflow: visible; }
.chart { font-size: 10px; }
svg .figure { fill: var(--text); font-size: 12px; text-anchor: middle; }
svg .strong { fill: var(--card); font-weight: 600; }
svg .place { fill: var(--text); font-size: 10px; text-anchor: middle; stroke: var(--card); stroke-width: 2.5; stroke-opacity: 0.85; stroke-linejoin: round; paint-order: stroke; }
.zones { fill: var(--accent); fill-rule: evenodd; stroke: var(--grey); stroke-width: 0.4; stroke-linejoin: round; }
.idle { fill: transparent; }
.spots { fill: var(--accent); fill-opacity: 0.5; }
.spots.over { fill: var(--orange); fill-opacity: 0.8; }
.rule { stroke: var(--line); }
.faint { stroke-opacity: 0.5; }
.axis { stroke: var(--muted); }
.trend { fill: none; stroke: var(--orange); stroke-width: 2; stroke-linejoin: round; }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 14px; margin-top: 10px; color: var(--muted); font-size: 12px; }
.legend i { display: inline-block; width: 18px; height: 11px; margin-right: 5px; vertical-align: -1px; }
.bars { display: grid; grid-template-columns: fit-content(50%) 1fr auto; gap: 3px 8px; align-items: center; margin-top: 8px; font-size: 12px; }
.bars span { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.bars span:nth-child(3n) { color: var(--muted); text-align: right; font-variant-numeric: tabular-nums; }
.bars i { display: block; height: 10px; background: var(--accent); }
`;

export interface Section {
  readonly title: string;
  readonly about: string;
  readonly size: 'large' | 'small';
  readonly cards: readonly Markup[];
}

export function card(title: string, about: string | null, content: Markup, span: '' | 'wide' | 'tall' = ''): Markup {
  return html`<div class="card ${span}">${title && html`<h3>${title}</h3>`}${about && html`<p class="muted">${about}</p>`}${content}</div>\n`;
}

/** The first row is the header. */
export function table([header, ...rows]: readonly (readonly string[])[]): Markup {
  const line = (row: readonly string[]): Markup => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  const heads = header.map((cell) => html`<th scope="col">${cell}</th>`);
  return html`<div class="scroll" tabindex="0"><table><thead><tr>${heads}</tr></thead><tbody>${rows.map(line)}</tbody></table></div>`;
}

/** The sections that have something to show, after links to them. */
export function linkedSections(all: readonly Section[]): Markup {
  const sections = all.filter(({ cards }) => cards.length > 0);
  const section = ({ title, about, size, cards }: Section, i: number): Markup =>
    html`<section id="part-${i}"><h2>${title}</h2><p class="muted">${about}</p><div class="cards ${size}">${cards}</div></section>\n`;
  return html`<nav>${sections.map(({ title }, i) => html`<a href="#part-${i}">${title}</a>`)}</nav><main>${sections.map(section)}</main>`;
}
