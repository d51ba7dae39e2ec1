import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { checkExpression } from '../table/expressions.ts';
import { findColumn } from '../table/table-schema.ts';

/** Something to group by or to measure: a column or an expression, with its name for people. */
export interface Term {
  readonly label: string;
  readonly sql: string;
}

/** Reads `A,B`, where each is a column or a SQL expression. */
export async function termsOf(table: EnrichedTable, flag: string, written: string, numeric = false): Promise<Term[]> {
  const terms: Term[] = [];
  for (const label of splitList(table, written)) {
    const { sql, kind } = await checkExpression(table.connection, table.schema, flag, label);
    if (numeric && kind !== 'number') {
      throw new TripcastError(
        'usage',
        `${flag} needs numbers, and "${label}" holds ${kind === 'text' ? 'text' : 'times'}. Use --by to count its values.`,
      );
    }
    terms.push({ label, sql });
  }
  return terms;
}

/** Splits at the commas outside brackets and quotes, unless the whole is a column's name. */
export function splitList({ schema }: EnrichedTable, written: string): string[] {
  if (findColumn(schema, written)) return [written];
  const items = [''];
  let depth = 0;
  for (const token of written.match(/'[^']*'|"[^"]*"|./gs) ?? []) {
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}
