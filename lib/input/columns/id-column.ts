import type { RawColumn } from '../tables/raw-table.ts';
import type { ColumnPicker } from './column-picker.ts';

/** A column that is named as the row's id, and whose first values are (nearly) all different. */
export function pickId(picker: ColumnPicker): RawColumn | null {
  return picker.pick('id', (name, { sample }) => {
    const named = name.has('id') && name.hasOnly('id', 'trip', 'weakStart');
    const distinct = sample.length > 0 && new Set(sample).size >= 0.95 * sample.length;
    return named && distinct ? Number(name.has('trip', 'weakStart')) : null;
  });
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
