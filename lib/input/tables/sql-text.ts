import { resolve } from 'node:path';

/** Users' text as a SQL string. SQL cannot hold a NUL. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''").replaceAll('\0', '')}'`;
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll('\0', '')}"`;
}

/** DuckDB takes every path for a pattern. */
export function sqlPath(path: string): string {
  return sqlText(resolve(path).replace(/[*?[]/g, '[$&]'));
}

/** DuckDB turns a long IN list into a join, which it runs for every row, even inside a CASE that few rows reach. */
export function sqlAmong(value: string, texts: readonly string[]): string {
  return `list_contains([${texts.map(sqlText).join(', ')}], ${value})`;
}

/** Holds where all conditions do, and tests each only where those before it hold. With AND, DuckDB picks the order. */
export function sqlInTurn(...conditions: string[]): string {
  return conditions.reduceRight((rest, condition) => `CASE WHEN ${condition} THEN ${rest} END`);
}
