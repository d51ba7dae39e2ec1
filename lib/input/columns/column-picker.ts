import type { ColumnRole, InputOptions } from '../input-options.ts';
import { columnNamed, columnsNamed, type RawColumn, type RawTable } from '../tables/raw-table.ts';
import { NameMeaning } from './name-meaning.ts';

/** How well a column suits a role; null if it does not. */
export type Fit = (name: NameMeaning, column: RawColumn) => number | null;

/** Gives each role the column that the user named, or else the one that fits best. No column gets two roles. */
export class ColumnPicker {
  readonly table: RawTable;
  readonly #given: NonNullable<InputOptions['columns']>;
  readonly #free: Map<RawColumn, NameMeaning>;

  constructor(table: RawTable, given: InputOptions['columns'] = {}) {
    this.table = table;
    this.#given = table.roles ?? given;
    this.#free = new Map(table.columns.map((column) => [column, new NameMeaning(column.name)]));
    for (const role of Object.keys(this.#given) as ColumnRole[]) {
      const column = this.given(role);
      if (column !== undefined && role !== 'id') this.#free.delete(column);
    }
  }

  given(role: ColumnRole): RawColumn | undefined {
    const name = this.#given[role];
    return name ? columnNamed(this.table, name) : undefined;
  }

  /** The columns that the user named together, as in `start=year+month+day`; or the one. */
  givenParts(role: ColumnRole): RawColumn[] {
    const name = this.#given[role];
    return name ? columnsNamed(this.table, name) : [];
  }

  /** The user said that no column has the role. */
  isRuledOut(role: ColumnRole): boolean {
    return this.#given[role] === '';
  }

  /** The columns that fit, best first, without taking any. */
  ranked(role: ColumnRole | null, suits: Fit): RawColumn[] {
    if (role !== null && this.isRuledOut(role)) return [];
    const given = role === null ? undefined : this.given(role);
    if (given !== undefined) return [given];
    const scored = [...this.#free].flatMap(([column, name]) => {
      const score = suits(name, column);
      return score === null ? [] : [{ column, score }];
    });
    return scored.sort((a, b) => b.score - a.score).map(({ column }) => column);
  }

  pick(role: ColumnRole | null, suits: Fit): RawColumn | null {
    const [column = null] = this.ranked(role, suits);
    if (column !== null) this.#free.delete(column);
    return column;
  }
}
