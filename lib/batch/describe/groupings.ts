import type { EnrichedTable } from '../table/enriched-table.ts';
import { type Cell, queryRows } from '../table/query-rows.ts';
import { compareLevels } from '../table/table-schema.ts';
import type { Term } from './terms.ts';

export interface Group {
  /** One for each key. */
  readonly values: readonly Cell[];
  readonly count: number;
  /** Of all rows. */
  readonly share: number;
  /** One for each of the grouping's `means`. */
  readonly means: readonly (number | null)[];
}

/** Counts and means by one or two keys. */
export interface Grouping {
  readonly keys: readonly string[];
  readonly means: readonly string[];
  /** The largest first. */
  readonly groups: readonly Group[];
  /** Groups beyond the limit, which are the smallest. */
  readonly omitted: number;
}

/** A grouping by two keys as a grid. */
export interface CrossTable {
  readonly rows: readonly Cell[];
  readonly columns: readonly Cell[];
  at(row: Cell, column: Cell): Group | undefined;
}

const MAX_GROUPS = 100_000;

export async function groupBy(table: EnrichedTable, keys: readonly Term[], means: readonly Term[]): Promise<Grouping> {
  const positions = keys.map((_, i) => i + 3).join(', ');
  const selected = [...keys.map(({ sql }) => sql), ...means.map(({ sql }) => `avg(${sql})`)];
  const rows = await queryRows<[number, number, ...Cell[]]>(
    table,
    `SELECT count(*), count(*) OVER (), ${selected.join(', ')} FROM ${table.view}
     GROUP BY ${positions} ORDER BY 1 DESC, ${positions} LIMIT ${MAX_GROUPS}`,
  );
  const groups = rows.map(([count, , ...rest]) => ({
    values: rest.slice(0, keys.length),
    count,
    share: count / table.count,
    means: rest.slice(keys.length) as (number | null)[],
  }));
  const labels = (terms: readonly Term[]): string[] => terms.map(({ label }) => label);
  return { keys: labels(keys), means: labels(means), groups, omitted: (rows[0]?.[1] ?? 0) - rows.length };
}

/** A key's values in their natural order, with a missing one last. */
function levelsOf({ groups }: Grouping, key: number): Cell[] {
  const order = (a: Cell, b: Cell): number =>
    a === null || b === null ? Number(a === null) - Number(b === null) : compareLevels(String(a), String(b));
  return [...new Set(groups.map(({ values }) => values[key]))].sort(order);
}

export function crossTable(grouping: Grouping): CrossTable {
  const groups = new Map(grouping.groups.map((group) => [JSON.stringify(group.values), group]));
  return {
    rows: levelsOf(grouping, 0),
    columns: levelsOf(grouping, 1),
    at: (...values) => groups.get(JSON.stringify(values)),
  };
}

/** All groups in their keys' order if there are at most `limit`, and else that many of the largest. */
export function listedGroups(grouping: Grouping, limit: number): Group[] {
  if (grouping.groups.length > limit) return grouping.groups.slice(0, limit);
  const levels = grouping.keys.map((_, key) => levelsOf(grouping, key));
  const rank = ({ values }: Group): number =>
    values.reduce<number>((sum, value, key) => sum * limit + levels[key].indexOf(value), 0);
  return grouping.groups.toSorted((a, b) => rank(a) - rank(b));
}
