import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { type Cell, queryRows } from '../table/query-rows.ts';
import { type Grouping, groupBy } from './groupings.ts';
import { type BinOptions, type Histogram, histogram } from './histograms.ts';
import { type ColumnSummary, summarise } from './summaries.ts';
import { splitList, type Term, termsOf } from './terms.ts';

/** Each text is a list with commas, of columns or SQL expressions. */
export interface DescribeOptions extends BinOptions {
  readonly head: number;
  /** Categories kept for each column. */
  readonly top: number;
  readonly only?: readonly string[];
  readonly by?: readonly string[];
  readonly means?: readonly string[];
  readonly histograms?: readonly string[];
}

export interface Description {
  /** `read` is `described` plus all of `rejected`. */
  readonly rows: {
    readonly read: number;
    readonly described: number;
    readonly rejected: Readonly<Record<string, number>>;
  };
  readonly head: readonly Readonly<Record<string, Cell>>[];
  readonly columns: readonly ColumnSummary[];
  readonly groupings: readonly Grouping[];
  readonly histograms: readonly Histogram[];
}

export async function describeTable(table: EnrichedTable, options: DescribeOptions): Promise<Description> {
  const { only = [], by = [], top } = options;
  const chosen = only.flatMap((list) => splitList(table, list)).map(table.column);
  const means = await numericTerms(table, '--mean', options.means);
  const binned = await numericTerms(table, '--histogram', options.histograms);
  const groupings: Grouping[] = [];
  for (const list of by) {
    const keys = await termsOf(table, '--by', list);
    if (keys.length > 2)
      throw new TripcastError('usage', `--by takes one or two keys, and "${list}" has ${keys.length}.`);
    groupings.push(await groupBy(table, keys, means));
  }
  const histograms: Histogram[] = [];
  for (const term of binned) histograms.push(await histogram(table, term, options));

  const summaries = await summarise(table, chosen.length > 0 ? chosen : table.schema, top);
  // Without a route table or zones, their columns would only be noise.
  const columns = summaries.filter(({ source, count }) => chosen.length > 0 || source !== 'enriched' || count > 0);
  const names = columns.map(({ name }) => name);
  const first = await queryRows(
    table,
    `SELECT ${names.map(sqlName).join(', ')} FROM ${table.view} LIMIT ${options.head}`,
  );
  return {
    rows: { read: table.read, described: table.count, rejected: table.rejected },
    head: first.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]))),
    columns,
    groupings,
    histograms,
  };
}

export async function numericTerms(table: EnrichedTable, flag: string, lists: readonly string[] = []): Promise<Term[]> {
  const terms: Term[] = [];
  for (const list of lists) terms.push(...(await termsOf(table, flag, list, true)));
  return terms;
}
