import { stat } from 'node:fs/promises';
import { counted } from '../../base/text/counted.ts';
import { type LocalFile, readHead } from '../files/local-file.ts';
import type { InputSession } from '../input-session.ts';
import { MAX_LINE_BYTES } from '../limits.ts';
import { cleanCopy, withoutTail } from '../text/clean-copy.ts';
import type { Dialect } from '../text/dialect.ts';
import { refuseTooWide, splitRecords } from '../text/records.ts';
import { surveyText, type TextSurvey } from '../text/survey-text.ts';
import { decimalMarkOf, hasDoubtfulMark } from '../values/numbers.ts';
import { mostCommon, shareOf } from '../values/sample-statistics.ts';
import { listed, quoted } from '../wording.ts';
import { BLANK_ROW, distinctNames, plainColumns, type RawTable, SAMPLE_ROWS } from './raw-table.ts';
import { sqlPath, sqlText } from './sql-text.ts';
import { withoutSummaryRows } from './summary-rows.ts';

type Cells = readonly string[];

const TAIL_BYTES = 1 << 16;

/** Opens UTF-8 text whose dialect is known. Every cell is read as text: conversions are ours. */
export async function openDelimited(
  session: InputSession,
  original: LocalFile,
  dialect: Dialect,
  survey: TextSurvey,
): Promise<RawTable> {
  const header = namesOf(dialect);
  refuseTooWide(original.name, header.length);
  const rows = dialect.rows.slice(0, SAMPLE_ROWS).filter((cells) => cells.join() !== dialect.header?.join());
  const trimmed = dropsEmptyEnds(rows, header.length);
  const { file, cutOff } = await readableCopy(session, original, dialect, survey, trimmed ? 2 : header.length);
  const whole = rows.filter((cells) => trimmed || cells.length >= header.length);
  const written = distinctNames(header).map((name, index) => {
    return { name, text: `c${index}`, typed: null, cells: whole.map((cells) => cells[index]), wide: survey.wide };
  });
  const { columns, markers } = plainColumns(written, session.options.missing);
  // Spare columns catch the cells of a row that has too many.
  const width = Math.max(header.length, mostCommon(rows.map((cells) => cells.length)) ?? 0) + 1;
  const cells = Array.from({ length: width }, (_, index) => `c${index}`);
  const table: RawTable = {
    name: file.name,
    found: file.found,
    digest: survey.digest,
    caveat: file.caveat,
    columns,
    markers,
    empty: dialect.rows.length === 0,
    decimalMark: dialect.delimiter === ',' ? '.' : decimalMarkOf(columns.flatMap(({ sample }) => sample.slice(0, 50))),
    from: readCsvSql(file.path, dialect, cells),
    fault: faultSql(cells, header, dialect.units, trimmed),
    cells: `concat_ws(chr(31), ${cells.join(', ')})`,
    cutOff,
  };
  describeMarks(session, table);
  return withoutSummaryRows(session, table, await lastRecords(file, dialect.delimiter));
}

async function lastRecords({ path }: LocalFile, delimiter: string): Promise<Cells[]> {
  const from = Math.max(0, (await stat(path)).size - TAIL_BYTES);
  const text = (await readHead(path, TAIL_BYTES, from)).toString();
  // The first line is the header, or a part of a row.
  return splitRecords(text.replace(/^[^\r\n]*/, ''), delimiter).records;
}

function describeMarks(session: InputSession, table: RawTable): void {
  if (table.decimalMark === ',') session.note(table.name, 'decimal commas');
  const doubtful = table.columns.filter((column) => hasDoubtfulMark(table, column)).map(({ name }) => quoted(name));
  if (doubtful.length === 0) return;
  const remedy = 'if it groups thousands, save the file without';
  session.warn(
    table.name,
    `the mark in numbers like 1.234 in ${listed(doubtful, 3)} is taken as a decimal one; ${remedy}`,
  );
}

function namesOf({ header, rows }: Dialect): Cells {
  const width = mostCommon(rows.map((cells) => cells.length)) ?? 0;
  if (header === null) return Array<string>(width).fill('');
  // R writes row names without a name above them.
  const rowNames =
    width === header.length + 1 &&
    shareOf(rows, (cells) => /^\d+$/.test(cells[0]) && cells[width - 1] !== '') > 0.9 &&
    new Set(rows.map((cells) => cells[0])).size === rows.length;
  if (rowNames) return ['', ...header];
  const unused = (index: number): boolean => header[index].trim() === '' && rows.every((cells) => !cells[index]);
  return header.slice(0, header.findLastIndex((_, index) => !unused(index)) + 1);
}

/** Some writers leave out the empty cells at a row's end. Elsewhere a short row has lost a cell, who knows which. */
function dropsEmptyEnds(rows: readonly Cells[], width: number): boolean {
  const short = rows.filter((cells) => cells.length < width && cells.length * 2 > width).length;
  return short >= 3 && !rows.some((cells) => cells.length === width && cells[width - 1] === '');
}

async function readableCopy(
  session: InputSession,
  original: LocalFile,
  dialect: Dialect,
  survey: TextSurvey,
  fewestCells: number,
): Promise<{ file: LocalFile; cutOff: Cells | null }> {
  const asItIs = survey.plainQuotes && dialect.titleRecords === 0 && !dialect.startsBlank;
  const file = asItIs ? original : await cleanCopy(session, original, dialect);
  if (dialect.titleRecords > 0) session.note(file.name, `${counted(dialect.titleRecords, 'line')} above the header`);
  const { tail } = asItIs || survey.tail === '' ? survey : await surveyText(file, session.options.signal);
  const [last] = splitRecords(tail, dialect.delimiter).records;
  // The end-of-file mark of DOS is no row.
  if (tail === '\x1a') return { file: await withoutTail(session, file, tail), cutOff: null };
  if (tail.trim() === '' || last.length >= fewestCells || dialect.rows.length < 2) return { file, cutOff: null };
  return { file: await withoutTail(session, file, tail), cutOff: last };
}

function readCsvSql(path: string, { delimiter, header }: Dialect, cells: Cells): string {
  // With a null string that no cell holds, an empty cell is '' and only a cell that is not there is NULL.
  return `read_csv(${sqlPath(path)}, auto_detect = false, header = false, skip = ${header === null ? 0 : 1},
    delim = ${sqlText(delimiter)}, quote = '"', escape = '"', nullstr = chr(1), null_padding = true, strict_mode = false,
    compression = 'none', hive_partitioning = false, max_line_size = ${2 * MAX_LINE_BYTES},
    buffer_size = ${4 * MAX_LINE_BYTES}, columns = {${cells.map((cell) => `${cell}: 'VARCHAR'`).join(', ')}})`;
}

/** SQL that holds for a row with these cells. The first is not compared, as it may follow a byte order mark. */
function sameRowSql(cells: Cells | null): string {
  const tests = (cells ?? []).flatMap((cell, index) => (cell.trim() === '' ? [] : [`c${index} = ${sqlText(cell)}`]));
  return tests.length > 1 ? tests.slice(1, 4).join(' AND ') : (tests[0] ?? 'false');
}

function faultSql(cells: Cells, header: Cells, units: Cells | null, trimmed: boolean): string {
  const blank = (some: Cells): string => `trim(concat(${some.join(', ')})) = ''`;
  const spare = cells.slice(header.length);
  return `CASE WHEN c0 < '!' AND ${blank(cells)} THEN '${BLANK_ROW}'
    WHEN ${sameRowSql(header)} THEN 'repeated_header'
    WHEN ${sameRowSql(units)} THEN 'units_row'
    WHEN ${cells[trimmed ? 1 : header.length - 1]} IS NULL THEN 'too_few_fields'
    WHEN ${spare[0]} IS NOT NULL AND NOT ${blank(spare)} THEN 'too_many_fields' END`;
}
