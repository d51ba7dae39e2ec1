import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { presentSql } from './missing.ts';
import { shareOf } from './sample-statistics.ts';

type DecimalMark = '.' | ',';

const SIGNS_AND_SPACES = "[$€£\u00a0\u202f ']";
const NUMBER = /^[-+−(]?[$€£]?(\d+([.,\u00a0\u202f ']\d{3})*([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?( ?[$€£])?[-)]?$/i;
/** Accountants' negatives: (12.5) and 12.5-. */
const LATE_MINUS = String.raw`^\((.+)\)$|^(.+)-$`;
/** Such as 1,234: a thousand and more, or a little over one. */
const EITHER_WAY = /^\D*[1-9]\d{0,2}[.,]\d{3}\D*$/;
const GROUPED: Readonly<Record<DecimalMark, string>> = {
  '.': String.raw`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`,
  ',': String.raw`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`,
};

/** Nearly all of the sample is numbers. So it is for an empty sample. */
export function holdsNumbers({ sample, typed }: RawColumn): boolean {
  if (typed !== null) return typed.type === 'number';
  return sample.length === 0 || shareOf(sample, (value) => NUMBER.test(value)) >= 0.8;
}

/** The mark that most of the values show to be the decimal one, if any does. */
export function decimalMarkOf(values: readonly string[]): DecimalMark | null {
  const votes = { '.': 0, ',': 0 };
  for (const value of values) {
    const marks = NUMBER.test(value) && !EITHER_WAY.test(value) ? value.match(/[.,]/g) : null;
    if (marks === null) continue;
    const last = marks[marks.length - 1] as DecimalMark;
    const onlyGroups = marks.length > 1 && marks[0] === last;
    votes[onlyGroups === (last === '.') ? ',' : '.']++;
  }
  return votes[','] > votes['.'] ? ',' : votes['.'] > 0 ? '.' : null;
}

function columnDecimalMark(table: RawTable, { sample }: RawColumn): DecimalMark {
  const likely = sample.some((value) => value.includes(',')) ? ',' : '.';
  return decimalMarkOf(sample) ?? markOfWholeNumbers(sample) ?? table.decimalMark ?? likely;
}

/** Every marked value is like 1.234, and nothing in the file says whether that is a thousand and more. */
export function hasDoubtfulMark(table: RawTable, { sample }: RawColumn): boolean {
  const shown = table.decimalMark ?? decimalMarkOf(sample) ?? markOfWholeNumbers(sample);
  return shown === null && sample.some((value) => NUMBER.test(value) && EITHER_WAY.test(value));
}

/** In 540, 1.272, 98 and 2.010 the point groups thousands: true decimals would not all have three digits or none. */
function markOfWholeNumbers(values: readonly string[]): DecimalMark | null {
  const marked = values.filter((value) => EITHER_WAY.test(value));
  const hundreds = values.some((value) => /^\d{3}$/.test(value));
  if (marked.length === 0 || !hundreds || values.some((value) => /^\d{4}/.test(value))) return null;
  // Decimals near the whole numbers beside them, such as 463.125 beside 464, are decimals after all.
  if (shareOf(marked, (value) => /^\D*\d\d?[.,]/.test(value)) < 0.9) return null;
  return marked[0].includes('.') ? ',' : '.';
}

/** SQL for a cell as a DOUBLE: NULL or NaN where it is missing, and infinite where it is not a number. */
export function checkedNumberSql(table: RawTable, column: RawColumn): string {
  const [written, markers = []] = [writtenNumberSql(table, column), table.markers.get(column)];
  if (markers.length === 0) return written;
  const marked = `list_contains([${markers.map((marker) => `'${marker}'::DOUBLE`)}], ${written})`;
  return `CASE WHEN NOT ${marked} THEN ${written} END`;
}

function writtenNumberSql(table: RawTable, column: RawColumn): string {
  const { text, typed } = column;
  if (typed?.type === 'number') return `${typed.sql}::DOUBLE`;
  const mark = columnDecimalMark(table, column);
  const signed = String.raw`regexp_replace(replace(trim(${text}), '−', '-'), '${LATE_MINUS}', '-\1\2')`;
  const bare = `regexp_replace(${signed}, '${SIGNS_AND_SPACES.replace("'", "''")}', '', 'g')`;
  const ungrouped = `CASE WHEN regexp_matches(${bare}, '${GROUPED[mark]}') THEN replace(${bare}, '${mark === '.' ? ',' : '.'}', '') ELSE ${bare} END`;
  // Without this cast for plain numbers, a backtest with `sgd` is 21% longer.
  const quick = mark === '.' ? text : `CASE WHEN NOT contains(${text}, '.') THEN replace(${text}, ',', '.') END`;
  const slow = `coalesce(TRY_CAST(replace(${ungrouped}, ',', '.') AS DOUBLE), 'inf')`;
  return `coalesce(TRY_CAST(${quick} AS DOUBLE), CASE WHEN ${presentSql(text)} IS NOT NULL THEN ${slow} END)`;
}

/** SQL for a cell as a finite DOUBLE, or NULL. */
export function numberSql(query: RowQuery, table: RawTable, column: RawColumn): string {
  return finiteSql(query.step(checkedNumberSql(table, column)));
}

export function finiteSql(value: string): string {
  return `CASE WHEN isfinite(${value}) THEN ${value} END`;
}

/** The sample's numbers, near enough to judge their size. */
export function sampleNumbers(table: RawTable, column: RawColumn): number[] {
  const grouping = columnDecimalMark(table, column) === '.' ? /[^-\d.e]/gi : /[^-\d,e]/gi;
  const numbers = column.sample.filter((value) => NUMBER.test(value));
  return numbers.map((value) =>
    Number(
      value
        .replace(/^[(−](.*)|(.*)-$/, '-$1$2')
        .replace(grouping, '')
        .replace(',', '.'),
    ),
  );
}
