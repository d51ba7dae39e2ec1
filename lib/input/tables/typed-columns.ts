import type { InputSession } from '../input-session.ts';
import type { TableColumn } from '../input-table.ts';
import { findDateOrder } from '../values/date-order.ts';
import { localClockSql } from '../values/local-time.ts';
import { presentSql } from '../values/missing.ts';
import { checkedNumberSql, finiteSql, holdsNumbers } from '../values/numbers.ts';
import { timeFormOf } from '../values/time-forms.ts';
import { type DateOrder, type TimeSource, writtenTimeSql } from '../values/time-sql.ts';
import type { RawColumn, RawTable } from './raw-table.ts';
import type { RowQuery } from './row-query.ts';

/** A column in the kind that its first values suggest. */
export interface TypedColumn extends TableColumn {
  readonly sql: string;
  /** SQL for the same column as text, to fall back on. */
  readonly text: string;
  /** SQL that holds where a cell has a value that is not of the kind. */
  readonly misfit: string;
  /** The first rows hold no value, so the kind is a guess. */
  readonly blank: boolean;
}

/** `known` are the times that a trip layout has settled, which may be numbers. */
export async function typedColumns(
  session: InputSession,
  query: RowQuery,
  table: RawTable,
  known: { readonly times: readonly TimeSource[]; readonly order: DateOrder | null },
): Promise<TypedColumn[]> {
  const sourceOf = (column: RawColumn): TimeSource | null => {
    const form =
      known.times.find((time) => time.column === column)?.form ??
      [timeFormOf(table, column)].find((each) => each?.kind === 'written');
    return form ? { column, form, clock: null } : null;
  };
  const sources = table.columns.map(sourceOf);
  const order =
    known.order ??
    (await findDateOrder(
      session,
      table,
      sources.filter((source) => source !== null),
    ));
  const numbers = query.steps(
    table.columns.map((column) => (holdsNumbers(column) ? checkedNumberSql(table, column) : 'NULL')),
  );
  return table.columns.map((column, index): TypedColumn => {
    const shared = { name: column.name, text: presentSql(column.text), blank: column.sample.length === 0 };
    const source = sources[index];
    if (source !== null) {
      const written = writtenTimeSql(query, table, source, order);
      const sql = `epoch_ms(${localClockSql(written, session.options.timezone)})`;
      return { ...shared, kind: 'time', sql, misfit: `${written.ms} IS NULL AND ${shared.text} IS NOT NULL` };
    }
    if (!holdsNumbers(column)) return { ...shared, kind: 'text', sql: shared.text, misfit: 'false' };
    const value = numbers[index];
    return {
      ...shared,
      kind: 'number',
      sql: finiteSql(value),
      misfit: `isinf(${value})`,
    };
  });
}
