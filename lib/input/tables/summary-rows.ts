import type { InputSession } from '../input-session.ts';
import { holdsNumbers, numberSql, sampleNumbers } from '../values/numbers.ts';
import { timeFormOf } from '../values/time-forms.ts';
import { CELL_SEPARATOR, type RawColumn, type RawTable } from './raw-table.ts';
import { RowQuery } from './row-query.ts';
import { sqlInTurn, sqlText } from './sql-text.ts';

type Cells = readonly string[];

const TOTAL_WORDS = [
  '(?:grand |sub-?|sous-|overall )?tota(?:le?s?|ux|is|al|lt)',
  'sum|summary|s[ou]mm?[ae]|(?:ins)?gesamt(?:ergebnis|summe)?|zwischensumme|i alt|yhteens[aä]|razem|og[oó][lł]em',
  'average|avg|mean|moyenne|promedio|m[eé]dia|mittelwert|durchschnitt|gemiddelde?|keskiarvo|[sś]rednia',
  'median|std|count|min(?:imum)?|max(?:imum)?',
].join('|');
const TOTAL_LABEL = new RegExp(`^(?:${TOTAL_WORDS})(?: general| g[eé]n[eé]ral)? ?:?$`, 'iu');
/** The blocks that hold scripts. `\pL` takes DuckDB about 10 ms to compile, for each query and each of its threads. */
const LETTER = String.raw`[A-Za-z\x{c0}-\x{1fff}\x{3040}-\x{d7ff}\x{ff66}-\x{ffdc}]`;
/** Labels stand in one of the first columns, and summaries within the last rows. */
const LABEL_COLUMNS = 3;
const LAST_ROWS = 8;
const FEWEST_SUMMED_ROWS = 4;

/** The delimited table, with its totals and its footers as faults. `last` are its last records. */
export async function withoutSummaryRows(session: InputSession, table: RawTable, last: Cells[]): Promise<RawTable> {
  const measured = (column: RawColumn): boolean =>
    column.sample.length > 0 && (holdsNumbers(column) || timeFormOf(table, column) !== null);
  // A row with a time of day is a trip from "Total Station", or a sensor that says MAX.
  const labelSql = (cell: string): string =>
    `WHEN ${sqlInTurn(
      `${cell} >= ':'`,
      String.raw`regexp_matches(${cell}, '(?i)^(?:${TOTAL_WORDS})(?:\W|$)')`,
      String.raw`NOT regexp_matches(${table.cells}, '\d:\d\d')`,
    )} THEN 'total_row'`;
  const labelled = table.columns
    .slice(0, LABEL_COLUMNS)
    .flatMap((column, index) => (measured(column) ? [labelSql(`c${index}`)] : []));
  const footer = table.columns.length > 1 ? `WHEN ${footerSql(table, measured(table.columns[0]))} THEN 'footer'` : '';
  const faulted = (cases: string[]): RawTable => ({
    ...table,
    fault: `coalesce(${table.fault}, CASE WHEN false THEN NULL ${cases.join(' ')} END)`,
  });
  const cases = [...labelled, footer];
  const undated = last
    .filter((cells) => cells.length >= table.columns.length && cells.some((cell) => /\d/.test(cell)))
    .slice(-LAST_ROWS)
    .filter((cells) => !cells.some((cell) => /\d[-/.]\d+[-/.]\d|\d:\d\d|^\d{10}/.test(cell)));
  const totals = undated.filter((cells) => hasLoneLabel(table, cells));
  const [final] = undated.slice(-1);
  if (final !== undefined && totals.length === 0 && (await isSum(session, faulted(cases), final))) totals.push(final);
  const sameSql = (cells: Cells): string =>
    table.columns.map((_, index) => `c${index} = ${sqlText(cells[index])}`).join(' AND ');
  return faulted([...cases, ...totals.map((cells) => `WHEN ${sameSql(cells)} THEN 'total_row'`)]);
}

/** A remark in the first cell of a row that a spreadsheet has filled up with empty ones. */
function footerSql({ columns, cells }: RawTable, firstIsMeasured: boolean): string {
  const remark = firstIsMeasured ? `${LETTER}{4}|${LETTER}.* ` : `${LETTER}.*[ :]`;
  // A label with a colon may have its value beside it.
  const alone = `^[^${CELL_SEPARATOR}]*(?::\\s*${CELL_SEPARATOR}[^${CELL_SEPARATOR}]*)?[${CELL_SEPARATOR} ]*$`;
  const dated = String.raw`\d:\d\d`;
  return sqlInTurn(
    `(c0 < '-' OR c0 >= ':') AND (c${columns.length - 1} = '' OR suffix(c0, ':'))`,
    `regexp_matches(${cells}, '${alone}') AND regexp_matches(c0, '${remark}')`,
    `NOT regexp_matches(c0, '^[A-Za-z]{3,9}[ ,]+\\d.*${dated}')`,
  );
}

/** In a column of text, a word such as "Total" is a label only if it is no ordinary value there. */
function hasLoneLabel({ columns }: RawTable, cells: Cells): boolean {
  return columns.slice(0, LABEL_COLUMNS).some(({ sample }, index) => {
    const label = cells[index].trim();
    return TOTAL_LABEL.test(label) && sample.filter((value) => value === label).length <= 1;
  });
}

/** A total needs no label: its numbers dwarf the others, and are their sums. */
async function isSum({ database }: InputSession, table: RawTable, cells: Cells): Promise<boolean> {
  const large = table.columns.flatMap((column, index) => {
    const others = holdsNumbers(column) ? sampleNumbers(table, column).map(Math.abs) : [];
    const own = sampleNumbers(table, { ...column, sample: [cells[index].trim(), ...column.sample] });
    const dwarfs = others.filter((other) => 2 * other > Math.abs(own[0])).length <= 1;
    return own.length > others.length && others.length > FEWEST_SUMMED_ROWS && dwarfs
      ? [{ column, total: own[0] }]
      : [];
  });
  if (large.length === 0) return false;
  const query = new RowQuery(table);
  const sums = large.map(({ column }) => `sum(${numberSql(query, table, column)})`);
  const [found] = await database.rows<number[]>(table.name, `${query.select(sums)} WHERE ${table.fault} IS NULL`);
  // The sums take in the row itself.
  const matching = large.filter(({ total }, index) => Math.abs(found[index] / total - 2) < 0.001);
  return matching.length * 2 >= large.length;
}
