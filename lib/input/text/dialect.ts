import { plainWidth } from '../../base/text/plain-width.ts';
import { isMissing } from '../values/missing.ts';
import { mostCommon, shareOf } from '../values/sample-statistics.ts';
import { splitRecords } from './records.ts';

// The comma is last, and so loses a tie: it also stands in decimals and names.
const DELIMITERS = ['\t', ';', '|', ','];
const QUOTED_CELL = /(?<=^|[\t;|,]) *"[^"]*(?:""[^"]*)*" *(?=[\t;|,]|$)/gm;
const MOST_TITLE_RECORDS = 50;
const VALUE = /^[-+$]?[.,]?\d[\d\s.,:/+\-TZE]*([AP]M|UTC)?$/i;

export interface Dialect {
  readonly delimiter: string;
  /** Records above the header. */
  readonly titleRecords: number;
  readonly startsBlank: boolean;
  readonly header: readonly string[] | null;
  /** A row of units right below the header. */
  readonly units: readonly string[] | null;
  /** The first records below those. */
  readonly rows: readonly (readonly string[])[];
}

/** Finds the delimiter and the header from a file's first lines. DuckDB's own sniffer loses headers of real files. */
export function findDialect(head: string, given?: string): Dialect {
  if (given !== undefined) return dialectWith(head, given);
  const trial = trialOf(head);
  const fits = DELIMITERS.map((delimiter) => fitOf(dialectWith(trial, delimiter)));
  const best = Math.max(...fits);
  return dialectWith(head, best === 0 ? ',' : DELIMITERS[fits.indexOf(best)]);
}

export function splitsIntoColumns(head: string, delimiter: string): boolean {
  return fitOf(dialectWith(trialOf(head), delimiter)) > 0;
}

/** What stands inside quotes says nothing of the delimiter. */
function trialOf(head: string): string {
  return head.replace(QUOTED_CELL, (cell) => cell.replace(/[\t;|,]/g, ' ')).slice(0, 1 << 15);
}

function dialectWith(text: string, delimiter: string): Dialect {
  const { records } = splitRecords(text, delimiter);
  const at = headerIndex(records);
  const rows = records.slice(at + 1).filter((cells) => filled(cells) > 0);
  const units = isUnitsRow(rows) ? (rows.shift() ?? null) : null;
  return {
    delimiter,
    titleRecords: Math.max(at, 0),
    startsBlank: /^[\r\n]/.test(text),
    header: records[at] ?? null,
    units,
    rows,
  };
}

function fitOf({ header, rows }: Dialect): number {
  const width = mostCommon(rows.map((cells) => cells.length)) ?? header?.length ?? 0;
  if (width < 2) return 0;
  const even = rows.length === 0 || shareOf(rows, (cells) => cells.length === width) >= 0.8;
  const named = header !== null && header.length >= Math.max(2, width - 2);
  // Between delimiters that fit as well, the one that gives more columns wins.
  return 1 + Number(even) + 2 * Number(named) + (named ? 1 - 1 / width : 0);
}

const filled = (cells: readonly string[]): number => cells.filter((cell) => cell.trim() !== '').length;
const isValue = (cell = ''): boolean => VALUE.test(plainWidth(cell).trim());
const values = (cells: readonly string[]): number => cells.filter(isValue).length;

function isUnitsRow([first, ...rest]: readonly string[][]): boolean {
  if (first === undefined || first.length < 2 || values(first) > 0) return false;
  // A dash stands for no unit. The other marks stand for no value, and make a row of data.
  if (first.every((cell) => isMissing(cell) && cell.trim() !== '-')) return false;
  return shareOf(rest.slice(0, 20), (cells) => cells.length === first.length && values(cells) >= 2) > 0.6;
}

/** The fullest record above the first that looks like data; -1 where there is no header. */
function headerIndex(records: readonly string[][]): number {
  const body = records.slice(0, 200).filter((cells) => filled(cells) > 0);
  const usual = body.slice(body.length >> 1);
  const usualValues = mostCommon(usual.map(values)) ?? 0;
  const usualFilled = mostCommon(usual.map(filled)) ?? 0;
  const top = records.slice(0, MOST_TITLE_RECORDS);
  const firstData = top.findIndex((cells) => values(cells) * 2 > usualValues && filled(cells) * 2 > usualFilled);
  const above = (firstData === -1 ? top : top.slice(0, firstData)).map((cells) => filled(cells) - values(cells));
  const fullest = Math.max(0, ...above);
  // Above a narrow table, a title with a comma in it is as full as the header.
  const isTitle = (at: number): boolean => usualFilled <= 3 && top[at].some((cell) => /^#|\w+ \w+ \w/.test(cell));
  const first = above.indexOf(fullest);
  if (fullest * 2 > usualFilled) return isTitle(first) ? above.lastIndexOf(fullest) : first;
  // A header may be mostly numbers, such as years. Then a word above a column of numbers gives it away.
  const isName = (cell: string, column: number): boolean =>
    !isValue(cell) && !isMissing(cell) && usual.every((cells) => isValue(cells[column]));
  return top[firstData]?.some(isName) ? firstData : -1;
}
