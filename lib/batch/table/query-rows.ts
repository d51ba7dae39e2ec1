import type { EnrichedTable } from './enriched-table.ts';
import { queryError } from './expressions.ts';

export type Cell = string | number | null;

/** Below this size, sums of squares do not overflow. */
export const SQUARABLE = 1e140;

/** A small result in plain values: a count is a number, and a time is its text. */
export async function queryRows<Row extends readonly Cell[] = Cell[]>(
  table: EnrichedTable,
  sql: string,
): Promise<Row[]> {
  const result = await table.connection.runAndReadAll(sql).catch((error) => {
    throw queryError(error);
  });
  return result.getRows().map((row) => row.map(plain) as readonly Cell[] as Row);
}

function plain(value: unknown): Cell {
  if (typeof value === 'bigint') return Number(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  return value === null ? null : String(value);
}
