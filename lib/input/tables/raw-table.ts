import { nearestName } from '../../base/errors/nearest-name.ts';
import { plainWidth } from '../../base/text/plain-width.ts';
import type { InputOptions } from '../input-options.ts';
import { isMissing } from '../values/missing.ts';
import { plainWidthSql } from '../values/tidy-text.ts';
import { listed, quoted } from '../wording.ts';
import { sqlAmong } from './sql-text.ts';

export const SAMPLE_ROWS = 1000;
/** Stands between the cells in `RawTable.cells`. */
export const CELL_SEPARATOR = '\x1f';
/** The fault of a row whose cells are all empty. It is not counted as a row. */
export const BLANK_ROW = 'blank_row';

export interface RawColumn {
  readonly name: string;
  /** SQL for the cell as text. */
  readonly text: string;
  /** SQL for the cell in its own type, where the format has types. An instant has a time zone; a timestamp has none. */
  readonly typed: { readonly sql: string; readonly type: 'number' | 'timestamp' | 'instant' } | null;
  /** The trimmed values of the first rows, empty where one is missing. */
  readonly cells: readonly string[];
  /** The same without the missing ones. */
  readonly sample: readonly string[];
}

/** A file as named columns that SQL can read, before any meaning is given to them. */
export interface RawTable {
  readonly name: string;
  readonly found: boolean;
  readonly caveat: string | undefined;
  readonly digest: string;
  readonly columns: readonly RawColumn[];
  readonly empty: boolean;
  /** How numbers are written where a column's own values do not tell. */
  readonly decimalMark: '.' | ',' | null;
  /** The numbers that stand for a missing value. */
  readonly markers: ReadonlyMap<RawColumn, readonly number[]>;
  /** Set where we made the table, and so know its columns. `--column` is then not about it. */
  readonly roles?: InputOptions['columns'];
  /** SQL for what follows FROM. It names the cells as they are written `c0`, `c1` and so on. */
  readonly from: string;
  /** SQL for the reason why a row is broken as a row, or NULL. */
  readonly fault: string;
  /** SQL for all of a row's cells in one string. */
  readonly cells: string;
  /** The cells of an incomplete last row, which `from` leaves out. */
  readonly cutOff: readonly string[] | null;
}

/** Equal for names that differ only in case, spacing, accents or punctuation. */
export function nameKey(name: string): string {
  const plain = name.normalize('NFKD').toLowerCase();
  return plain.replace(/[^\p{L}\p{N}]/gu, '') || plain.trim();
}

export function columnNamed({ columns }: RawTable, name: string): RawColumn | undefined {
  return columns.find((column) => column.name === name) ?? columns.find((each) => nameKey(each.name) === nameKey(name));
}

/** The column of this name, or else those whose names it joins with `+` or commas; none unless all are there. */
export function columnsNamed(table: RawTable, name: string): RawColumn[] {
  const names = columnNamed(table, name) ? [name] : name.split(/[+,]/);
  const columns = names.flatMap((each) => columnNamed(table, each) ?? []);
  return columns.length === names.length ? columns : [];
}

/** What to tell a user who asked for a column that is not there. */
export function columnHint({ columns, caveat }: RawTable, wanted?: string): string {
  const names = columns.map(({ name }) => name);
  const meant = wanted === undefined ? null : nearestName(wanted, names);
  const hints = [`Its columns are ${listed(names.map(quoted))}.`, meant && `Did you mean ${quoted(meant)}?`, caveat];
  return hints.filter(Boolean).join(' ');
}

/** Trims names, numbers repeated ones, and calls a nameless column by its place. */
export function distinctNames(written: readonly string[]): string[] {
  const taken = new Set<string>();
  return written.map((each, index) => {
    const base = each.replace(/[\s\p{Cc}]+/gu, ' ').trim() || `column${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** A file's column as it is written, with the cells of its first rows. */
interface WrittenColumn extends Pick<RawColumn, 'name' | 'text' | 'typed'> {
  readonly cells: readonly (string | null | undefined)[];
  /** It may hold full-width forms. */
  readonly wide: boolean;
}

/** The columns with full-width forms made plain, and with what `--missing` names left out. */
export function plainColumns(
  written: readonly WrittenColumn[],
  missing: readonly string[] = [],
): Pick<RawTable, 'columns' | 'markers'> {
  const marks = missing.filter((mark) => !isMissing(mark)).map((mark) => mark.trim().toLowerCase());
  const numbers = marks.map((mark) => Number(mark.replace(',', '.'))).filter(Number.isFinite);
  const columns = written.map(({ name, typed, wide, ...own }) => {
    const plain = wide ? plainWidthSql(own.text) : own.text;
    const text = marks.length === 0 ? plain : `if(${sqlAmong(`lower(trim(${plain}))`, marks)}, '', ${plain})`;
    const cells = own.cells
      .map((cell) => plainWidth(cell ?? '').trim())
      .map((cell) => (isMissing(cell) || marks.includes(cell.toLowerCase()) ? '' : cell));
    return { name, text, typed, cells, sample: cells.filter(Boolean) };
  });
  return { columns, markers: new Map(numbers.length === 0 ? [] : columns.map((column) => [column, numbers])) };
}
