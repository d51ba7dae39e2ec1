import { html, type Markup } from '../../../base/html/markup.ts';
import type { Grid } from '../flows.ts';
import { evenFormat, numberText, shareText, valueText } from '../number-text.ts';
import { ColourScale, type Hue } from './colour-scale.ts';

export interface HeatMap {
  readonly title: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** Null leaves a cell blank. */
  readonly values: Grid<number | null>;
  /** The rows of the table behind each cell. */
  readonly counts: Grid<number>;
  readonly kind: 'amount' | 'level';
  readonly hue: Hue;
  readonly inPercent?: boolean;
}

const WIDTH = 620;
const LETTER_WIDTH = 6.4;
const LABEL_LETTERS = 22;
/** Wider cells have room for their figure, and for a level label above them. */
const ROOMY_CELL = 50;

export function heatMap({ title, rows, columns, values, counts, kind, hue, inPercent }: HeatMap): Markup {
  const present = values.flat().filter((value) => value !== null);
  const format = inPercent ? shareText : evenFormat(present);
  const labelWidth = (labels: readonly string[]): number =>
    LETTER_WIDTH * Math.max(...labels.map((label) => valueText(label, LABEL_LETTERS).length));
  const left = Math.round(labelWidth(rows) + 14);
  const level = labelWidth(columns) < (WIDTH - left) / columns.length;
  const top = level ? 22 : Math.round(0.87 * labelWidth(columns) + 14);
  const width = Math.min(110, Math.floor((WIDTH - left - (level ? 0 : top * 0.4)) / columns.length));
  const height = width >= ROOMY_CELL ? 30 : Math.min(width, 20);
  const scale = new ColourScale(present, kind);

  const cell = (value: number | null, row: number, column: number): Markup | null => {
    if (value === null) return null;
    const [x, y, opacity] = [left + column * width, top + row * height, scale.opacity(value)];
    const tip = `${rows[row]} → ${columns[column]}: ${format(value)} (n = ${numberText(counts[row][column])})`;
    const figure = html`<text x="${x + width / 2}" y="${y + height / 2 + 3}" class="figure${opacity > 0.7 ? ' strong' : ''}">${format(value)}</text>`;
    return html`<rect x="${x}" y="${y}" width="${width - 1}" height="${height - 1}" fill-opacity="${opacity}"><title>${tip}</title></rect>${width >= ROOMY_CELL && figure}`;
  };
  const rowLabel = (label: string, row: number): Markup =>
    html`<text x="${left - 6}" y="${top + (row + 0.5) * height + 3}" text-anchor="end">${valueText(label, LABEL_LETTERS)}</text>`;
  const columnLabel = (label: string, column: number): Markup => {
    const place = `translate(${left + (column + 0.5) * width + (level ? 0 : 2)} ${top - 6})${level ? '' : ' rotate(-60)'}`;
    return html`<text transform="${place}" text-anchor="${level ? 'middle' : 'start'}">${valueText(label, LABEL_LETTERS)}</text>`;
  };
  const guides = rows.map((_, row) => `M${left} ${top + (row + 1) * height - 0.5}h${columns.length * width - 1}`);
  return html`<svg viewBox="0 0 ${WIDTH} ${top + rows.length * height}" role="img" aria-label="${title}">
${rows.map(rowLabel)}${columns.map(columnLabel)}
<path d="${guides.join('')}" class="rule faint"/>
<g fill="var(--${hue})">${values.map((line, row) => line.map((value, column) => cell(value, row, column)))}</g>
</svg>${scale.legend(hue, format)}`;
}
