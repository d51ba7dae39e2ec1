import { counted } from '../../base/text/counted.ts';
import type { Description } from './describe-table.ts';
import { type Grouping, listedGroups } from './groupings.ts';
import { numberText, shareText, valueText } from './number-text.ts';

// The tables that the terminal and the page share. The first row is the header.

export function rowsSentence({ read, described, rejected }: Description['rows']): string {
  const reasons = Object.entries(rejected).map(
    ([reason, rows]) => `${numberText(rows)} ${reason.replaceAll('_', ' ')}`,
  );
  const rows = counted(described, 'row');
  return reasons.length === 0 ? `${rows}.` : `${rows} of ${numberText(read)}. Left out: ${reasons.join(', ')}.`;
}

export function summaryTable({ columns }: Description): string[][] {
  const extreme = (value: string | number | null): string => (typeof value === 'string' ? value : numberText(value));
  return [
    ['column', 'count', 'missing', 'mean', 'deviation', 'minimum', 'maximum'],
    ...columns.map(({ name, count, missing, mean, deviation, min, max }) => [
      valueText(name),
      ...[count, missing, mean, deviation].map((value) => numberText(value)),
      extreme(min),
      extreme(max),
    ]),
  ];
}

export function headTable({ columns, head }: Description): string[][] {
  const cells = head.map((row) => columns.map(({ name }) => (row[name] === null ? '' : valueText(row[name], 28))));
  return [columns.map(({ name }) => valueText(name)), ...cells];
}

export function groupTable(grouping: Grouping, limit: number): string[][] {
  return [
    [...grouping.keys, 'count', 'share', ...grouping.means.map((name) => `mean ${name}`)],
    ...listedGroups(grouping, limit).map(({ values, count, share, means }) => [
      ...values.map((value) => valueText(value)),
      numberText(count),
      shareText(share),
      ...means.map((mean) => numberText(mean)),
    ]),
  ];
}

/** Says so where `groupTable` leaves groups out. */
export function groupsLeftOut({ groups, omitted }: Grouping, limit: number): string | null {
  return groups.length > limit ? `The ${limit} largest of ${numberText(groups.length + omitted)} groups.` : null;
}
