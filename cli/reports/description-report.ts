import type { Description } from '../../lib/batch/describe/describe-table.ts';
import { crossTable, type Group, type Grouping } from '../../lib/batch/describe/groupings.ts';
import type { Histogram } from '../../lib/batch/describe/histograms.ts';
import { numberText, shareText, valueText } from '../../lib/batch/describe/number-text.ts';
import type { ColumnSummary } from '../../lib/batch/describe/summaries.ts';
import { groupsLeftOut, groupTable, headTable, rowsSentence, summaryTable } from '../../lib/batch/describe/tables.ts';
import { textTable } from '../output/text-table.ts';

const PAGE_WIDTH = 120;
const BAR_WIDTH = 40;
const MAX_GRID = { rows: 60, columns: 12 };

/** With `overview` off, only the groups and histograms that were asked for. */
export function descriptionReport(
  description: Description,
  { top, overview }: { top: number; overview: boolean },
): string {
  const { rows, head, columns, groupings, histograms } = description;
  const general = [
    head.length > 0 && firstRows(description),
    textTable(summaryTable(description)),
    ...columns.map(categories),
  ];
  const asked = [...groupings.flatMap((grouping) => groups(grouping, top)), ...histograms.map(bars)];
  return [rowsSentence(rows), ...(overview ? general : []), ...asked].filter(Boolean).join('\n\n');
}

/** A table too wide for a terminal is turned on its side. */
function firstRows(description: Description): string {
  const table = headTable(description);
  const upright = textTable(table, 0);
  if (upright.indexOf('\n') <= PAGE_WIDTH) return `First rows\n${upright}`;
  return `First rows, one to a column\n${textTable(table[0].map((_, column) => table.map((row) => valueText(row[column], row === table[0] ? 40 : 19))))}`;
}

function categories({ name, kind, count, distinct, categories: commonest }: ColumnSummary): string | null {
  // In a handful of rows, any column of numbers has few values.
  if (commonest === null || distinct === null || (kind === 'number' && distinct > count / 2)) return null;
  if (distinct === count && distinct > commonest.length) return `${name}: every value differs`;
  const title = distinct > commonest.length ? `${name}: the commonest of ${numberText(distinct)} values` : name;
  return `${title}\n${textTable(commonest.map(({ value, count: rows, share }) => [`  ${valueText(value)}`, numberText(rows), shareText(share)]))}`;
}

function groups(grouping: Grouping, top: number): string[] {
  const [rowKey, columnKey] = grouping.keys;
  const cross = columnKey === undefined || grouping.groups.length === 0 ? null : crossTable(grouping);
  if (cross === null || cross.rows.length > MAX_GRID.rows || cross.columns.length > MAX_GRID.columns) {
    const limit = grouping.groups.length <= MAX_GRID.rows ? MAX_GRID.rows : top;
    const leftOut = groupsLeftOut(grouping, limit);
    return [
      `${textTable(groupTable(grouping, limit), grouping.keys.length)}${leftOut ? `\n${leftOut} --top shows more.` : ''}`,
    ];
  }
  const grid = (title: string, cell: (group: Group | undefined) => string): string => {
    const lines = cross.rows.map((row) => [
      valueText(row),
      ...cross.columns.map((column) => cell(cross.at(row, column))),
    ]);
    return `${title} by ${rowKey} (down) and ${columnKey} (across)\n${textTable([['', ...cross.columns.map((column) => valueText(column))], ...lines])}`;
  };
  return [
    grid('Count', (group) => numberText(group?.count ?? 0)),
    ...grouping.means.map((name, i) => grid(`Mean ${name}`, (group) => numberText(group?.means[i] ?? null, 4))),
  ];
}

function bars({ name, bins, below, above }: Histogram): string {
  if (bins.length === 0) return `${name}: no row has a value`;
  const most = Math.max(1, ...bins.map(({ count }) => count));
  const outside = (side: string, edge: number, count: number): string[][] =>
    count > 0 ? [['', side, numberText(edge), numberText(count)]] : [];
  const table = [
    ...outside('below', bins[0].from, below),
    ...bins.map(({ from, to, count, share }) => [
      numberText(from),
      'to',
      numberText(to),
      numberText(count),
      shareText(share),
      '#'.repeat(Math.round((BAR_WIDTH * count) / most)).padEnd(BAR_WIDTH),
    ]),
    ...outside('above', bins[bins.length - 1].to, above),
  ];
  return `${name}\n${textTable(table, 0)}`;
}
