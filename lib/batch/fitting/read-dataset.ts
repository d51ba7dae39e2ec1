import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { counted } from '../../base/text/counted.ts';
import type { ColumnValues } from '../table/column-values.ts';
import type { FittedTable } from './choose-columns.ts';
import { type Dataset, rowsWhere, type Variable, valuesAt, variableOf } from './dataset.ts';

export const TASKS = ['regression', 'classification'] as const;

export interface DatasetRequest {
  readonly label: string;
  readonly features: readonly string[];
  /** Columns of numbers that stand for categories. */
  readonly categorical: readonly string[];
  /** Left out, a label of text or of 0 and 1 alone means classification. */
  readonly task?: (typeof TASKS)[number];
  /** Trees can learn from a row that lacks a number, and a linear model cannot. */
  readonly keepsGaps: boolean;
}

export interface ReadDataset {
  readonly dataset: Dataset;
  /** Rows left out, by reason. */
  readonly rejected: Readonly<Record<string, number>>;
  /** Another column of the table, for the same rows. */
  numbersOf(name: string): Promise<Float64Array>;
}

/** The category of a row that has none. */
export const MISSING_CATEGORY = '(missing)';
const MOST_CLASSES = 50;
const SOURCES = new Map([
  ['route_m', 'Give --routes, or use --feature geodesic_m.'],
  ['route_s', 'Give --routes.'],
  ['geodesic_m', 'Give --stations.'],
]);

export async function readDataset(table: FittedTable, request: DatasetRequest): Promise<ReadDataset> {
  if (table.count === 0) {
    throw new TripcastError(
      'input',
      `Of ${counted(table.read, 'row')}, none is left to fit. Loosen --where or --min-pair-trips.`,
    );
  }
  const columns = await table.columns([...new Set([request.label, ...request.features])]);
  const label = columns[0];
  const features = request.features.map((name) => columns.find((column) => column.name === name) as ColumnValues);
  const isCategory = (column: ColumnValues) => column.kind === 'text' || request.categorical.includes(column.name);
  const labelled = completeRows(table.count, [label], 'Choose another --label.');
  const needed = request.keepsGaps ? [] : features.filter((column) => !isCategory(column));
  const rows = completeRows(table.count, [label, ...needed], 'Choose other columns with --feature.');
  const variable = (column: ColumnValues, categorical: boolean): Variable => {
    const values = valuesAt(asNumbers(column), rows);
    return categorical ? categoryVariable(column, values) : variableOf(column.name, values);
  };
  const dataset = {
    label: checkedLabel(variable(label, isClass(label, request))),
    features: features.map((column) => variable(column, isCategory(column))),
  };
  const counts = { missing_label: table.count - labelled.length, missing_feature: labelled.length - rows.length };
  return {
    dataset,
    rejected: Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0)),
    numbersOf: async (name) => {
      const column = columns.find((each) => each.name === name) ?? (await table.columns([name]))[0];
      return valuesAt(asNumbers(column), rows);
    },
  };
}

function asNumbers(column: ColumnValues): Float64Array {
  if (column.kind === 'number') return column.values;
  const values = new Float64Array(column.codes);
  for (let row = 0; row < values.length; row++) if (values[row] < 0) values[row] = Number.NaN;
  return values;
}

function completeRows(count: number, columns: readonly ColumnValues[], fix: string): Int32Array {
  const gaps = new Uint8Array(count);
  for (const column of columns) {
    const values = asNumbers(column);
    for (let row = 0; row < count; row++) if (!Number.isFinite(values[row])) gaps[row] = 1;
    if (gaps.includes(0)) continue;
    throw new TripcastError(
      'input',
      `No row to fit has a value for "${column.name}". ${SOURCES.get(column.name) ?? fix}`,
    );
  }
  return rowsWhere(count, (row) => gaps[row] === 0);
}

function isClass(label: ColumnValues, { task, categorical }: DatasetRequest): boolean {
  if (label.kind === 'text') {
    if (task !== 'regression') return true;
    throw new TripcastError(
      'usage',
      `"${label.name}" holds text, and regression needs numbers. Convert it with --derive.`,
    );
  }
  if (task) return task === 'classification';
  return categorical.includes(label.name) || label.values.every((value) => value === 1 || !value);
}

/** Numbers only the categories that occur, in their order, with the missing one last. */
function categoryVariable(column: ColumnValues, values: Float64Array): Variable {
  const present = new Float64Array(new Set(values)).sort();
  const codeOf = new Map([...present].map((value, code) => [value, code]));
  const nameOf = (value: number) => (column.kind === 'text' ? column.levels[value] : String(value));
  const categories = [...present].map((value) => (Number.isNaN(value) ? MISSING_CATEGORY : nameOf(value)));
  const codes = values.map((value) => codeOf.get(value) as number);
  return variableOf(column.name, codes, categories);
}

function checkedLabel(label: Variable): Variable {
  const { name, categories } = label;
  if (categories?.length === 1) {
    throw new TripcastError('input', `"${name}" is ${categories[0]} in every row, so there is nothing to learn.`);
  }
  if (categories && categories.length > MOST_CLASSES) {
    throw new TripcastError(
      'input',
      `"${name}" has ${categories.length} classes, and ${MOST_CLASSES} is the most. If it is a number, read it as one with --derive "y=TRY_CAST(${name} AS DOUBLE)" --label y.`,
    );
  }
  return label;
}
