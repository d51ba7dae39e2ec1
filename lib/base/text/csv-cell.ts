const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;
/** In any locale, or a dash that stands for none. */
const PLAIN_NUMBER = /^ *-[\d.,]*(e[+-]?\d+)? *$/i;

/** A CSV cell that no spreadsheet runs as a formula. Numbers keep every digit; null and NaN are empty. */
export function csvCell(value: string | number | null): string {
  if (typeof value !== 'string') return value === null || Number.isNaN(value) ? '' : String(value);
  const text = FORMULA_START.test(value) && !PLAIN_NUMBER.test(value) ? `'${value}` : value;
  // Semicolons and tabs separate cells in some spreadsheets' locales.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
