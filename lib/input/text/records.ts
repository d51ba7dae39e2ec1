import { inputError } from '../input-error.ts';
import { MAX_COLUMNS } from '../limits.ts';

/** A quote that does not close within this many characters was never meant to open a cell. */
export const LONGEST_QUOTED_LINES = 1 << 14;

const CELL_PATTERNS = new Map<string, { quoted: RegExp; plain: RegExp }>();

function cellPatterns(delimiter: string): { quoted: RegExp; plain: RegExp } {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const patterns = CELL_PATTERNS.get(delimiter) ?? {
    quoted: new RegExp(` *"([^"]*(?:""[^"]*)*)" *(?=[${mark}\r\n]|$)`, 'y'),
    plain: new RegExp(`[^${mark}\r\n]*`, 'y'),
  };
  CELL_PATTERNS.set(delimiter, patterns);
  return patterns;
}

/**
 * Splits the records that begin before `limit`, and says where it stopped. Empty lines give no record.
 * A stray quote is kept as text: CSV parsers would swallow the rows after it or give up on the file.
 */
export function splitRecords(
  text: string,
  delimiter: string,
  limit = text.length,
): { records: string[][]; end: number } {
  const { quoted, plain } = cellPatterns(delimiter);
  const records: string[][] = [];
  let at = 0;
  while (at < limit) {
    const cells: string[] = [];
    do {
      quoted.lastIndex = plain.lastIndex = at;
      const inQuotes = quoted.exec(text);
      const holds = inQuotes !== null && (inQuotes[0].length < LONGEST_QUOTED_LINES || !/[\r\n]/.test(inQuotes[0]));
      const written = holds ? inQuotes[0] : (plain.exec(text)?.[0] ?? '');
      cells.push(holds ? inQuotes[1].replaceAll('""', '"') : written);
      at += written.length + 1;
    } while (text[at - 1] === delimiter);
    if (cells.length > 1 || cells[0] !== '') records.push(cells);
  }
  return { records, end: at };
}

/** One record on one line, for our own reading: line breaks in a cell become spaces. */
export function joinCells(cells: readonly string[], delimiter: string): string {
  const written = (cell: string): string =>
    cell.includes(delimiter) || /["\r\n]/.test(cell)
      ? `"${cell.replaceAll('"', '""').replace(/[\r\n]+/g, ' ')}"`
      : cell;
  return cells.map(written).join(delimiter);
}

export function refuseTooWide(file: string, columns: number): void {
  if (columns > MAX_COLUMNS) {
    throw inputError(file, `it has more than ${MAX_COLUMNS} columns, which is the limit. Keep those that you need.`);
  }
}
