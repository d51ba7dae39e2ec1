import { sqlAmong } from '../tables/sql-text.ts';

const MARKS = ['', 'na', 'n/a', '#n/a', '<na>', 'nan', 'nat', 'null', '(null)', 'none', '\\n', '-', '--', '?', '.'];
const MARK_SET = new Set(MARKS);
const LONGEST_MARK = Math.max(...MARKS.map((mark) => mark.length));

export function isMissing(cell: string): boolean {
  return MARK_SET.has(cell.trim().toLowerCase());
}

/** SQL for a cell's text, or NULL where it stands for a missing value. */
export function presentSql(text: string): string {
  // Most cells show at a glance that they are no mark. Trimming and lowering them all adds 5% to a backtest with `sgd`.
  const surelyPresent = `(${text} >= '0' AND ${text} < ':') OR (strlen(${text}) > ${LONGEST_MARK} AND ${text} >= '0' AND NOT suffix(${text}, ' '))`;
  const marked = sqlAmong(`lower(trim(${text}))`, MARKS);
  return `CASE WHEN ${surelyPresent} THEN ${text} WHEN NOT ${marked} THEN trim(${text}) END`;
}
