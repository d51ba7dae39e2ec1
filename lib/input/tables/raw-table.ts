import { nearestName } from '../../base/errors/nearest-name.ts';
import { isMissing } from '../values/missing.ts';
import { listed, quoted } from '../wording.ts';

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
  /** The trimmed values of the first rows, without the missing ones. */
  readonly sample: readonly string[];
}

/** A file as named columns that SQL can read, before any meaning is given to them. */
export interface RawTable {
  readonly name: string;
  readonly found: boolean;
  readonly digest: string;
  readonly columns: readonly RawColumn[];
  readonly empty: boolean;
  /** How numbers are written where a column's own values do not tell. */
  readonly decimalMark: '.' | ',' | null;
  /** SQL for what follows FROM. */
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

/** What to tell a user who asked for a column that is not there. */
export function columnHint({ columns }: RawTable, wanted?: string): string {
  const names = columns.map(({ name }) => name);
  const meant = wanted === undefined ? null : nearestName(wanted, names);
  return `Its columns are ${listed(names.map(quoted))}.${meant === null ? '' : ` Did you mean ${quoted(meant)}?`}`;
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

export function sampleOf(cells: readonly (string | null | undefined)[]): string[] {
  return cells.map((cell) => cell?.trim() ?? '').filter((cell) => !isMissing(cell));
}
