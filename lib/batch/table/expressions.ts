import type { DuckDBConnection } from '@duckdb/node-api';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { sqlName, sqlText } from '../../input/tables/sql-text.ts';
import { type Column, findColumn, noSuchColumn } from './table-schema.ts';

/** A user's expression, checked, and cast to one of the table's three types. */
export interface Expression {
  readonly sql: string;
  readonly kind: Column['kind'];
  /** The same with no cast, where it is true or false. */
  readonly condition?: string;
}

const SQL_TYPES = { number: 'DOUBLE', text: 'VARCHAR', time: 'TIMESTAMP' } as const;
const NUMERIC_TYPE = /^(BOOLEAN|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\))$/;

/** Takes a column's name as it stands, or one SQL expression over a row. `flag` names its source in errors. */
export async function checkExpression(
  connection: DuckDBConnection,
  schema: readonly Column[],
  flag: string,
  written: string,
): Promise<Expression> {
  const column = findColumn(schema, written.trim());
  if (column) return { sql: sqlName(column.name), kind: column.kind };
  try {
    // The line break ends a trailing comment.
    const sql = `(${await parsable(connection, schema, written)}\n)`;
    const row = schema.map(({ name, kind }) => `NULL::${SQL_TYPES[kind]} AS ${sqlName(name)}`).join(', ');
    // As with any column beside it, DuckDB then refuses an aggregate.
    const described = await connection.runAndReadAll(`DESCRIBE SELECT ${sql}, * FROM (SELECT ${row})`);
    return typed(sql, String(described.getRows()[0][1]));
  } catch (error) {
    throw new TripcastError('usage', `${flag} "${written}": ${explain(error, schema)}`);
  }
}

function typed(sql: string, type: string): Expression {
  if (/^(TIMESTAMP|DATE)/.test(type) && !type.endsWith(']')) return { sql: `${sql}::TIMESTAMP`, kind: 'time' };
  if (type === 'INTERVAL') return { sql: `epoch(${sql})`, kind: 'number' };
  if (!NUMERIC_TYPE.test(type)) return { sql: `${sql}::VARCHAR`, kind: 'text' };
  // A division by zero is a missing value: one infinity would spoil every mean.
  return {
    sql: `CASE WHEN isfinite(${sql}::DOUBLE) THEN ${sql}::DOUBLE END`,
    kind: 'number',
    condition: type === 'BOOLEAN' ? sql : undefined,
  };
}

/** Where SQL trips over a column's name, such as AT or Trip Duration, the name gets the quotes that it needs. */
async function parsable(connection: DuckDBConnection, schema: readonly Column[], written: string): Promise<string> {
  try {
    await refuseAllButOneExpression(connection, written);
    return written;
  } catch {
    const result = await connection.runAndReadAll(
      "SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category <> 'unreserved'",
    );
    const keywords = new Set(result.getRows().flat());
    const awkward = schema
      .map(({ name }) => name)
      .filter((name) => keywords.has(name.toLowerCase()) || /\p{L}.*\W/u.test(name));
    const patterns = awkward
      .sort((a, b) => b.length - a.length)
      .map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    const names = new RegExp(`'[^']*'|"[^"]*"|(?<!\\w)(${patterns.join('|')})(?!\\w)`, 'gi');
    const quoted = written.replace(names, (text, name) => (name ? sqlName(name) : text));
    await refuseAllButOneExpression(connection, quoted);
    return quoted;
  }
}

/** A config file may come from anyone, so an expression can neither add a statement nor read another file. */
async function refuseAllButOneExpression(connection: DuckDBConnection, written: string): Promise<void> {
  // Only text whose brackets balance parses both bare and in brackets.
  for (const statement of [`SELECT ${written}`, `SELECT (${written}\n)`]) {
    const result = await connection.runAndReadAll(`SELECT json_serialize_sql(${sqlText(statement)}::VARCHAR)`);
    const json = String(result.getRows()[0][0]);
    const parsed: { error_type?: string; error_message?: string; statements?: unknown[] } = JSON.parse(json);
    if (parsed.error_type === 'parser') throw new Error(parsed.error_message);
    if (parsed.statements?.length !== 1 || /"class":"(SUBQUERY|STAR)"/.test(json)) {
      throw new Error('it must be one expression over the columns of a row, with no subquery');
    }
  }
}

function explain(error: unknown, schema: readonly Column[]): string {
  const missing = /Referenced column "(.*?)" (?:was )?not found/.exec(messageOf(error))?.[1];
  if (missing !== undefined) return `${noSuchColumn(schema, missing)} Text goes in single quotes.`;
  if (/GROUP BY clause/.test(messageOf(error)))
    return 'an aggregate has no value for one row. Write it as avg(x) OVER ().';
  return `${sqlProblem(error)}. Write a SQL expression, such as duration > 60.`;
}

/** The first line of DuckDB's message, without its class. */
export function sqlProblem(error: unknown): string {
  return messageOf(error)
    .split('\n')[0]
    .replace(/^[\w ]+ Error: /, '')
    .replace(/\.?\s*(You might need.*)?$/, '');
}

/** For a query that failed while it ran, though its expressions were checked. */
export function queryError(error: unknown): TripcastError {
  const problem = sqlProblem(error);
  if (/^(IO|Out of Memory) Error/.test(messageOf(error))) {
    return new TripcastError(
      'environment',
      `Cannot work through the table: ${problem}. Point TMPDIR at a disk with more room.`,
      { cause: error },
    );
  }
  return new TripcastError('input', `A SQL expression failed on the data: ${problem}. Mend it, or wrap it in try().`, {
    cause: error,
  });
}
