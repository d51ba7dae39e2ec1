import { counted } from '../../base/text/counted.ts';
import type { InputSession } from '../input-session.ts';
import { BLANK_ROW, type RawTable } from '../tables/raw-table.ts';
import { quoted } from '../wording.ts';
import { FILTERED_OUT } from './conditions.ts';

/** Beyond this share of rows set aside, the file was probably not understood. */
const WORRYING_SHARE = 0.1;

/** Cells of a column that cannot be taken as they stand, in rows that are kept all the same. */
export interface Workaround {
  readonly column: string;
  /** What is wrong, and what was done. */
  readonly what: string;
  /** SQL that holds for such a row. */
  readonly condition: string;
}

/** Counts a table's rows as kept or set aside, and tells the user of the latter. */
export class RowTally {
  kept = 0;
  readonly #session: InputSession;
  readonly #table: RawTable;
  readonly #reasons = new Map<string, { rows: number; firstRow: number }>();

  constructor(session: InputSession, table: RawTable) {
    this.#session = session;
    this.#table = table;
  }

  setAside(row: number, reason: string, cells: readonly string[]): void {
    if (reason === BLANK_ROW) return;
    const entry = this.#reasons.get(reason) ?? { rows: 0, firstRow: row };
    entry.rows++;
    this.#reasons.set(reason, entry);
    this.#session.rejects?.add(this.#table.name, row, reason, cells);
  }

  noteWorkaround({ column, what }: Workaround, cells: number, firstRow?: number): void {
    const first = firstRow === undefined ? '' : ` (first: row ${firstRow})`;
    if (cells > 0)
      this.#session.note(this.#table.name, `${what}: ${counted(cells, 'cell')} of ${quoted(column)}${first}`);
  }

  has(reason: string): boolean {
    return this.#reasons.has(reason);
  }

  finish(lastRow: number): void {
    const { name, cutOff } = this.#table;
    if (cutOff !== null) this.setAside(lastRow + 1, 'cut_off', cutOff);
    if (this.#reasons.size === 0) return;
    const text = `set aside ${this.describe()}`;
    const unwanted = this.#reasons.get(FILTERED_OUT)?.rows ?? 0;
    const worrying = this.#setAside - unwanted > WORRYING_SHARE * (this.kept + this.#setAside - unwanted);
    if (worrying)
      this.#session.warn(name, this.#session.rejects === null ? `${text}; --rejects FILE keeps them` : text);
    else this.#session.note(name, text);
  }

  describe(): string {
    const parts = [...this.#reasons].map(
      ([reason, { rows, firstRow }]) =>
        `${counted(rows, 'row')} as ${reason} (${rows > 1 ? 'first: ' : ''}row ${firstRow})`,
    );
    return parts.join(', ');
  }

  get #setAside(): number {
    return [...this.#reasons.values()].reduce((sum, { rows }) => sum + rows, 0);
  }

  static total(tallies: readonly RowTally[]): { count: number; read: number; rejected: Record<string, number> } {
    const total = { count: 0, read: 0, rejected: {} as Record<string, number> };
    for (const tally of tallies) {
      total.count += tally.kept;
      total.read += tally.kept + tally.#setAside;
      for (const [reason, { rows }] of tally.#reasons) total.rejected[reason] = (total.rejected[reason] ?? 0) + rows;
    }
    return total;
  }
}
