import { sqlName } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { type Cell, queryRows, SQUARABLE } from '../table/query-rows.ts';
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
  /** How many values differ, and the commonest. Null for times, and where there are too many to be categories. */
  readonly distinct: number | null;
  readonly categories: readonly Category[] | null;
}

/** Beyond this, a column holds ids, and counting them would take memory in proportion to the rows. */
const MAX_CATEGORIES = 200_000;
/** Numbers with no more values than this are mostly codes, such as a payment type. */
const MAX_NUMBER_CATEGORIES = 8;
const FIRST_ROWS = 2048;
const FIGURES = 6;

export async function summarise(
  table: EnrichedTable,
  columns: readonly Column[],
  top: number,
): Promise<ColumnSummary[]> {
  const varied = await variedNumbers(table, columns);
  const aggregates = columns.flatMap((column) => aggregatesOf(column, column.kind !== 'time' && !varied.has(column)));
  const [figures] = await queryRows(table, `SELECT ${aggregates.join(', ')} FROM ${table.view}`);
  const summaries: ColumnSummary[] = [];
  for (const [i, column] of columns.entries()) {
    const [count, mean, deviation, min, max, roughlyDistinct] = figures.slice(FIGURES * i) as number[];
    const countable =
      roughlyDistinct !== null &&
      count > 0 &&
      roughlyDistinct <= (column.kind === 'text' ? MAX_CATEGORIES : MAX_NUMBER_CATEGORIES);
    const counted = countable ? await countCategories(table, column, count, top) : { distinct: null, categories: null };
    summaries.push({ ...column, count, missing: table.count - count, mean, deviation, min, max, ...counted });
  }
  return summaries;
}

/** The columns of numbers whose first rows already have too many values, so that the rest need no counting. */
async function variedNumbers(table: EnrichedTable, columns: readonly Column[]): Promise<Set<Column>> {
  const numbers = columns.filter(({ kind }) => kind === 'number');
  if (numbers.length === 0) return new Set();
  const counts = numbers.map(({ name }) => `approx_count_distinct(${sqlName(name)})`).join(', ');
  const [distinct] = await queryRows<number[]>(table, `SELECT ${counts} FROM (FROM ${table.view} LIMIT ${FIRST_ROWS})`);
  return new Set(numbers.filter((_, i) => distinct[i] > MAX_NUMBER_CATEGORIES));
}

function aggregatesOf({ name, kind }: Column, mayBeCategories: boolean): string[] {
  const value = sqlName(name);
  const of = (aggregate: string, applies: boolean): string => (applies ? `${aggregate}(${value})` : 'NULL');
  // DuckDB fails a whole query whose variance overflows. One absurd cell should cost only its column's deviation.
  const tame = `CASE WHEN abs(${value}) < ${SQUARABLE} THEN ${value} END`;
  const allTame = `greatest(-min(${value}), max(${value})) < ${SQUARABLE}`;
  return [
    of('count', true),
    of('avg', kind === 'number'),
    kind === 'number' ? `CASE WHEN ${allTame} THEN stddev_samp(${tame}) END` : 'NULL',
    of('min', kind !== 'text'),
    of('max', kind !== 'text'),
    of('approx_count_distinct', mayBeCategories),
  ];
}

async function countCategories(
  table: EnrichedTable,
  { name, kind }: Column,
  total: number,
  top: number,
): Promise<Pick<ColumnSummary, 'distinct' | 'categories'>> {
  const rows = await queryRows<[string | number, number, number]>(
    table,
    `SELECT ${sqlName(name)}, count(*), count(*) OVER () FROM ${table.view} WHERE ${sqlName(name)} IS NOT NULL
     GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${top}`,
  );
  const categories = rows.map(([value, count]) => ({ value: String(value), count, share: count / total }));
  const isOrdered = kind === 'number' || categories.every(({ value }) => isCalendarLevel(value));
  if (isOrdered) categories.sort((a, b) => compareLevels(a.value, b.value));
  return { distinct: rows[0][2], categories };
}
