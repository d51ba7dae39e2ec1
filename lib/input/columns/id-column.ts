import type { RawColumn } from '../tables/raw-table.ts';
import type { ColumnPicker } from './column-picker.ts';

const MOST_COPIES = 4;

/** A column that is named as the row's id, and in which the first rows (nearly) all differ, unless they repeat whole. */
export function pickId(picker: ColumnPicker): RawColumn | null {
  return picker.pick('id', (name, { cells, sample }) => {
    if (!name.has('id') || !name.hasOnly('id', 'trip', 'weakStart') || sample.length === 0) return null;
    const others = withoutIndex(picker.table.columns);
    const rows = cells.flatMap((id, row) => (id ? [[id, ...others.map((each) => each.cells[row])].join()] : []));
    const [ids, distinct] = [new Set(sample).size, new Set(rows).size];
    // A bare "id" whose rows come again and again is that of a machine with a steady reading.
    const plausible = name.has('trip', 'weakStart') || distinct * MOST_COPIES >= rows.length;
    return ids >= 0.95 * distinct && plausible ? Number(name.has('trip', 'weakStart')) : null;
  });
}

export function withoutIndex(columns: readonly RawColumn[]): RawColumn[] {
  return columns.filter((column, position) => !isIndexColumn(column, position, columns));
}

/** The row numbers that pandas, R and Spark add when they write a table. */
export function isIndexColumn({ name, sample }: RawColumn, position: number, all: readonly RawColumn[]): boolean {
  // With no header at all, a first column that has no name is nothing special.
  if (all[1]?.name === 'column2') return false;
  if (/^(unnamed: ?\d+(\.\d+)?|__index_level_\d+__)$/i.test(name)) return true;
  const counting = sample.every((value) => /^\d+$/.test(value)) && new Set(sample).size === sample.length;
  return (
    position === 0 &&
    counting &&
    /^(column1|index|idx|row|row.?(num|number|id|names)|#|x|_c0|level_0|\.\.\.1)$/i.test(name)
  );
}
