import type { DuckDBConnection } from '@duckdb/node-api';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import { type Column, compareLevels } from './table-schema.ts';

/** A whole column in memory. A missing number is NaN, a missing code -1, and a time is its milliseconds. */
export type ColumnValues =
  | { readonly name: string; readonly kind: 'number'; readonly values: Float64Array }
  | { readonly name: string; readonly kind: 'text'; readonly codes: Int32Array; readonly levels: readonly string[] };

export async function readColumn(
  connection: DuckDBConnection,
  view: string,
  rows: number,
  column: Column,
): Promise<ColumnValues> {
  const { name, kind } = column;
  if (kind !== 'text') {
    const number = kind === 'time' ? `epoch_ms(${sqlName(name)})::DOUBLE` : sqlName(name);
    const values = new Float64Array(rows);
    await fill(connection, values, `SELECT coalesce(${number}, 'nan'::DOUBLE) FROM ${view}`);
    return { name, kind: 'number', values };
  }
  // Through an ENUM, so that each text crosses into JavaScript once. That saves `fit` 3% for each such column.
  await connection.run(
    `CREATE OR REPLACE TYPE levels AS ENUM (SELECT DISTINCT ${sqlName(name)} FROM ${view} WHERE ${sqlName(name)} IS NOT NULL)`,
  );
  const found = (await connection.runAndReadAll('SELECT unnest(enum_range(NULL::levels))'))
    .getRows()
    .map(([level]) => String(level));
  const codes = new Int32Array(rows);
  await fill(connection, codes, `SELECT coalesce(enum_code(${sqlName(name)}::levels)::INTEGER, -1) FROM ${view}`);
  const levels = found.toSorted(compareLevels);
  const codeOfLevel = new Map(levels.map((level, code) => [level, code]));
  const sorted = found.map((level) => codeOfLevel.get(level) ?? -1);
  return { name, kind, codes: codes.map((code) => (code < 0 ? code : sorted[code])), levels };
}

async function fill(connection: DuckDBConnection, target: Float64Array | Int32Array, sql: string): Promise<void> {
  let filled = 0;
  for await (const chunk of await connection.stream(sql)) {
    const vector = chunk.getColumnVector(0);
    for (let row = 0, rows = chunk.rowCount; row < rows; row++) target[filled++] = vector.getItem(row) as number;
  }
  // A stream that fails midway just ends.
  if (filled < target.length) {
    throw new TripcastError(
      'environment',
      'The temporary table could not be read back. Check the free memory and the disk under TMPDIR.',
    );
  }
}
