import type { InputSession } from './input-session.ts';
import { nameKey, type RawTable } from './tables/raw-table.ts';
import { sqlAmong } from './tables/sql-text.ts';

/** No file's column and no derived one can take this name. */
export const ROW_KEY = '( row )';
const TABLE_ROWS = 2 ** 40;

/** Rises through the rows of all tables. Rows are numbered from 1. */
export const rowKey = (table: number, row: number): number => table * TABLE_ROWS + row;

/** Lines that hold no record, and so are not given back. */
const NO_DATA = ['blank_row', 'repeated_header', 'units_row'];
const WHOLE = String.raw`-?(0|[1-9]\d{0,14})`;

export interface WrittenRow {
  readonly key: number;
  /** In the order of `columns()`; null where the row's file lacks one. */
  readonly cells: (string | null)[];
}

/** Tables' rows with their cells as they are written. Columns are matched by name. */
export class WrittenRows {
  readonly #session: InputSession;
  readonly #tables: readonly RawTable[];
  /** By column, its name and its place in each table, or -1. */
  readonly #columns: { name: string; places: number[] }[] = [];

  constructor(session: InputSession, tables: readonly RawTable[]) {
    this.#session = session;
    this.#tables = tables;
    for (const [table, { columns }] of tables.entries()) {
      for (const [place, { name }] of columns.entries()) {
        const free = table === 0 ? [] : this.#columns.filter(({ places }) => places[table] === -1);
        const same =
          free.find((each) => each.name === name) ?? free.find((each) => nameKey(each.name) === nameKey(name));
        const column = same ?? { name, places: tables.map(() => -1) };
        column.places[table] = place;
        if (!same) this.#columns.push(column);
      }
    }
  }

  /** With `typed`, a column has its file's SQL type, or a number's where all its texts are plain numbers. */
  async columns(typed: boolean): Promise<{ name: string; type: string }[]> {
    const types: (string | null)[][] = [];
    for (const table of this.#tables) types.push(typed ? await this.#typesOf(table) : []);
    return this.#columns.map(({ name, places }) => {
      const found = [...new Set(places.flatMap((place, table) => types[table][place] ?? []))].sort();
      return { name, type: found.length === 1 ? found[0] : found.join() === 'BIGINT,DOUBLE' ? 'DOUBLE' : 'VARCHAR' };
    });
  }

  async *batches(): AsyncGenerator<WrittenRow[]> {
    for (const [index, table] of this.#tables.entries()) {
      const cells = this.#columns.map(({ places }) => (places[index] === -1 ? 'NULL' : `c${places[index]}`));
      const sql = `SELECT ${isData(table)}, ${cells.map((cell) => `${cell}::VARCHAR`)} FROM ${table.from}`;
      let row = 0;
      for await (const chunk of this.#session.database.chunks(table.name, sql)) {
        const rows: WrittenRow[] = [];
        for (const [wanted, ...own] of chunk.getRows() as [boolean, ...(string | null)[]][]) {
          row++;
          if (wanted) rows.push({ key: rowKey(index, row), cells: own });
        }
        yield rows;
      }
      if (table.cutOff === null) continue;
      const last = this.#columns.map(({ places }) => table.cutOff?.[places[index]] ?? null);
      yield [{ key: rowKey(index, row + 1), cells: last }];
    }
  }

  /** Null for a column of text with no value. */
  async #typesOf(table: RawTable): Promise<(string | null)[]> {
    const { database } = this.#session;
    const cells = table.columns.map((_, place) => `c${place}`);
    const described = await database.rows<[string, string]>(table.name, `DESCRIBE SELECT ${cells} FROM ${table.from}`);
    if (described.some(([, type]) => type !== 'VARCHAR')) return described.map(([, type]) => type);
    const all = (cell: string, pattern: string): string =>
      `bool_and(regexp_full_match(nullif(${cell}, ''), '${pattern}'))`;
    const types = cells.map(
      (cell) => `CASE ${all(cell, String.raw`${WHOLE}(\.\d+)?([eE][+-]?\d\d?)?`)} WHEN false THEN 'VARCHAR'
        WHEN true THEN if(${all(cell, WHOLE)}, 'BIGINT', 'DOUBLE') END`,
    );
    const [row] = await database.rows<string[]>(
      table.name,
      `SELECT ${types} FROM ${table.from} WHERE ${isData(table)}`,
    );
    return row;
  }
}

const isData = ({ fault }: RawTable): string => `NOT coalesce(${sqlAmong(`(${fault})`, NO_DATA)}, false)`;
