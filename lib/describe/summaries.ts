import { sqlName } from '../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { type Cell, queryRows } from '../table/query-rows.ts';
import { type Column, compareLevels, isCalendarLevel } from '../table/table-schema.ts';

export interface Category {
  readonly value: string;
  readonly count: number;
  /** Of the rows that have a value. */
  readonly share: number;
}

export interface ColumnSummary extends Column {
  /** Rows that have a value. */
  readonly count: number;
  readonly missing: number;
  readonly mean: number | null;
  /** The sample's standard deviation, over n - 1. */
  readonly deviation: number | null;
  readonly min: Cell;
  readonly max: Cell;
  /** Of text: how many values differ, and the commonest. Null where there are too many to be categories. */
  readonly distinct: number | null;
  readonly categories: readonly Category[] | null;
}

/** Beyond this, a column holds ids, and counting them would take memory in proportion to the rows. */
const MAX_CATEGORIES = 200_000;
const FIGURES = 6;

export async function summarise(
  table: EnrichedTable,
  columns: readonly Column[],
  top: number,
): Promise<ColumnSummary[]> {
  const [figures] = await queryRows(table, `SELECT ${columns.flatMap(aggregatesOf).join(', ')} FROM ${table.view}`);
  const summaries: ColumnSummary[] = [];
  for (const [i, column] of columns.entries()) {
    const [count, mean, deviation, min, max, roughlyDistinct] = figures.slice(FIGURES * i) as number[];
    const countable = column.kind === 'text' && count > 0 && roughlyDistinct <= MAX_CATEGORIES;
    const counted = countable ? await countCategories(table, column, count, top) : { distinct: null, categories: null };
    summaries.push({ ...column, count, missing: table.count - count, mean, deviation, min, max, ...counted });
  }
  return summaries;
}

function aggregatesOf({ name, kind }: Column): string[] {
  const of = (aggregate: string, applies: boolean, value = sqlName(name)): string =>
    applies ? `${aggregate}(${value})` : 'NULL';
  // DuckDB fails a whole query whose variance overflows. One absurd cell should cost only that column's deviation.
  const deviation = `CASE WHEN greatest(max(${sqlName(name)}), -min(${sqlName(name)})) < 1e140 THEN stddev_samp(CASE WHEN abs(${sqlName(name)}) < 1e140 THEN ${sqlName(name)} END) END`;
  return [
    of('count', true),
    of('avg', kind === 'number'),
    kind === 'number' ? deviation : 'NULL',
    of('min', kind !== 'text'),
    of('max', kind !== 'text'),
    of('approx_count_distinct', kind === 'text'),
  ];
}

async function countCategories(
  table: EnrichedTable,
  { name }: Column,
  total: number,
  top: number,
): Promise<Pick<ColumnSummary, 'distinct' | 'categories'>> {
  const rows = await queryRows<[string, number, number]>(
    table,
    `SELECT ${sqlName(name)}, count(*), count(*) OVER () FROM ${table.view} WHERE ${sqlName(name)} IS NOT NULL
     GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${top}`,
  );
  const categories = rows.map(([value, count]) => ({ value, count, share: count / total }));
  if (categories.every(({ value }) => isCalendarLevel(value)))
    categories.sort((a, b) => compareLevels(a.value, b.value));
  return { distinct: rows[0][2], categories };
}
