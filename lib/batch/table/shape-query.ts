import type { DuckDBConnection } from '@duckdb/node-api';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { conditionIn } from '../../input/rows/conditions.ts';
import { sqlName, sqlText } from '../../input/tables/sql-text.ts';
import { canonicalIdSql } from '../../input/tables/table-part.ts';
import type { Query } from './enriched-columns.ts';
import { checkExpression } from './expressions.ts';
import { type Column, findColumn } from './table-schema.ts';

export interface Derivation {
  readonly name: string;
  readonly expression: string;
}

/** Adds a column, or replaces the one of that name. */
export async function derive(
  connection: DuckDBConnection,
  query: Query,
  { name, expression }: Derivation,
): Promise<Query> {
  const { sql, kind } = await checkExpression(connection, query.schema, `--derive ${name}`, expression);
  const replaced = findColumn(query.schema, name);
  const column: Column = { name: replaced?.name ?? name, kind, source: 'derived' };
  const selected = `${sql} AS ${sqlName(column.name)}`;
  return {
    sql: `SELECT *${replaced ? ` REPLACE (${selected})` : `, ${selected}`} FROM (${query.sql})`,
    schema: replaced ? query.schema.map((old) => (old === replaced ? column : old)) : [...query.schema, column],
  };
}

/** Keeps the rows for which a condition is true. */
export async function filter(connection: DuckDBConnection, query: Query, written: string): Promise<Query> {
  const plain = plainSql(query.schema, written);
  if (plain !== null) return { ...query, sql: `SELECT * FROM (${query.sql}) WHERE ${plain}` };
  const { sql, condition, kind } = await checkExpression(connection, query.schema, '--where', written);
  if (kind !== 'number') {
    throw new TripcastError(
      'usage',
      `--where "${written}" is not true or false. Write a comparison, such as duration > 60.`,
    );
  }
  // A bare condition is one that DuckDB can apply before the enrichment.
  return { ...query, sql: `SELECT * FROM (${query.sql}) WHERE ${condition ?? `${sql} <> 0`}` };
}

/** `city=Oslo` means what it does for a topic's records, though in SQL the word would need quotes. */
function plainSql(schema: readonly Column[], written: string): string | null {
  const condition = /['"(]/.test(written) ? null : conditionIn(written);
  const column = condition && findColumn(schema, condition.path);
  if (!condition || column?.kind !== 'text' || findColumn(schema, condition.value)) return null;
  const { equal, value } = condition;
  // A number after != is valid SQL, in which a missing value does not pass.
  if (/ (and|or) |\|\|/i.test(value) || (!equal && Number.isFinite(Number.parseFloat(value)))) return null;
  return `${canonicalIdSql(`coalesce(${sqlName(column.name)}, '')`)} ${equal ? '=' : '<>'} ${sqlText(canonicalId(value))}`;
}
