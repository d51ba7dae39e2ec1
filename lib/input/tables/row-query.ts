import type { RawTable } from './raw-table.ts';

/** A query over a table's rows, built step by step so that SQL works out each step once. Unused steps cost nothing. */
export class RowQuery {
  #from: string;
  #steps = 0;
  readonly #names = new Map<string, string>();

  constructor(table: RawTable, rowLimit?: number) {
    this.#from = rowLimit === undefined ? table.from : `(FROM ${table.from} LIMIT ${rowLimit})`;
  }

  /** Gives the name by which later SQL can use the value. */
  step(sql: string): string {
    const name = this.#names.get(sql) ?? this.steps([sql])[0];
    this.#names.set(sql, name);
    return name;
  }

  /** Several steps that do not need each other. */
  steps(sqls: readonly string[]): string[] {
    const names = sqls.map(() => `step${this.#steps++}`);
    this.#from = `(SELECT *, ${sqls.map((sql, index) => `${sql} AS ${names[index]}`).join(', ')} FROM ${this.#from})`;
    return names;
  }

  select(values: readonly string[]): string {
    return `SELECT ${values.join(', ')} FROM ${this.#from}`;
  }
}
