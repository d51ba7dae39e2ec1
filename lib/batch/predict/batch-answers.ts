import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { columnGroups, contributionsOf, TYPICAL } from '../../core/explanation/contributions.ts';
import { hashedText } from '../../core/features/category.ts';
import { ScratchSpace } from '../../input/files/scratch-space.ts';
import { Database } from '../../input/tables/database.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import { ROW_KEY } from '../../input/written-rows.ts';
import type { BatchModel, SavedVariable } from '../fitting/batch-model.ts';
import { likeliestClass } from '../fitting/class-metrics.ts';
import { predict } from '../fitting/model.ts';
import { MISSING_CATEGORY } from '../fitting/read-dataset.ts';
import { type Cell, numberColumn, textColumn } from '../output/row-formats.ts';
import { type EnrichedTable, openEnrichedTable, type TableOptions } from '../table/enriched-table.ts';
import { findColumn, noSuchColumn } from '../table/table-schema.ts';
import type { Answers, RowAnswer } from './answer-rows.ts';

type Remark = (sentence: string) => void;

/** Makes the model's features of the files just as `fit` made them, and predicts each row. */
export async function batchAnswers(
  model: BatchModel,
  paths: readonly string[],
  options: TableOptions & { readonly explain?: boolean },
): Promise<Answers> {
  const { label, features, derived, estimators, reference } = model;
  const table = await openEnrichedTable(paths, {
    ...options,
    derived,
    known: reference,
    numbered: true,
    predicting: true,
  });
  const scratch = new ScratchSpace(options);
  // The table's own database is busy with the written rows.
  const database = new Database(scratch, options.signal);
  const close = async (): Promise<void> => {
    await database.close();
    scratch.remove();
    await table.close();
  };
  const lacking = features.find(({ name }) => !findColumn(table.schema, name));
  if (lacking) {
    await close();
    const hint = model.trips && !table.trips ? ' It was fitted on trips, and none were found; see --column.' : '';
    throw new TripcastError(
      'input',
      `${paths[0]} lacks what the model needs. ${noSuchColumn(table.schema, lacking.name)}${hint}`,
    );
  }
  const chances = label.categories?.slice(-estimators.length).map((name) => numberColumn(`chance_${name}`));
  const reasons = options.explain ? [TYPICAL, ...columnGroups(features).map(({ name }) => name)] : [];
  const sql = `SELECT ${sqlName(ROW_KEY)}, ${features.map((feature) => featureSql(table, feature))} FROM ${table.scan}`;
  return {
    written: table.written,
    columns: [
      ...(chances ? [textColumn('prediction'), ...chances] : ['prediction', 'low', 'high'].map(numberColumn)),
      ...reasons.map((name) => numberColumn(`why_${name}`)),
    ],
    notes: table.notes,
    warnings: table.warnings,
    async *batches(remark) {
      const readers = features.map((feature) => valueReader(feature, remark));
      for await (const chunk of database.chunks(paths[0], sql)) {
        const rows = chunk.getRows() as [number, ...Cell[]][];
        const examples = rows.map((row) => readers.map((read, column) => read(row[column + 1])));
        const predictions = predictAll(model, examples);
        yield rows.flatMap(([key], row): RowAnswer[] => {
          if (Number.isNaN(predictions[0][row])) return [];
          const why = options.explain ? explained(model, examples[row], predictions, row) : [];
          return [{ key, cells: [...answerCells(model, predictions, row), ...why] }];
        });
      }
    },
    close,
  };
}

function featureSql(table: EnrichedTable, { name, categories }: SavedVariable): string {
  const column = table.column(name);
  const sql = sqlName(column.name);
  if (column.kind === 'time') return `epoch_ms(${sql})::DOUBLE`;
  return categories ? sql : `TRY_CAST(${sql} AS DOUBLE)`;
}

/**
 * A category is matched as an id is, since "007" is read as 7 in a file whose other values are numbers too.
 * Those of a personal column were saved as hashes.
 */
function valueReader({ name, categories }: SavedVariable, remark: Remark): (cell: Cell) => number {
  const codes = new Map([
    ...(categories ?? []).map((category, code) => [canonicalId(category), code] as const),
    ...(categories ?? []).map((category, code) => [category, code] as const),
  ]);
  return (cell) => {
    const text = String(cell ?? MISSING_CATEGORY);
    const value = categories
      ? (codes.get(text) ?? codes.get(canonicalId(text)) ?? codes.get(hashedText(text) ?? text))
      : (cell as number | null);
    if (typeof value === 'number') return value;
    remark(cell === null ? `"${name}" is missing.` : `"${name}" has a value that the model has not seen.`);
    return Number.NaN;
  };
}

function predictAll(model: BatchModel, examples: readonly (readonly number[])[]): Float64Array[] {
  const variable = ({ name, categories }: SavedVariable, values: Float64Array) => ({
    name,
    values,
    categories: categories ?? undefined,
    largest: 0,
  });
  const column = (place: number): Float64Array => new Float64Array(examples.map((example) => example[place]));
  const features = model.features.map((feature, place) => variable(feature, column(place)));
  return predict(model, { features, label: variable(model.label, new Float64Array(0)) });
}

function answerCells({ label, margins }: BatchModel, predictions: readonly Float64Array[], row: number): Cell[] {
  const values = predictions.map((each) => each[row]);
  if (label.categories) return [label.categories[likeliestClass(predictions, row)], ...values];
  return [values[0], ...(margins ?? []).map((margin) => values[0] + margin)];
}

/** Of the number, of the chance of the second of two classes, or of the chance of the likeliest of more. */
function explained(model: BatchModel, example: number[], predictions: readonly Float64Array[], row: number): number[] {
  const estimator = predictions.length === 1 ? 0 : likeliestClass(predictions, row);
  const groups = columnGroups(model.features);
  const walk = { references: [model.features.map(({ typical }) => typical)], groups, bothWays: true };
  const contributions = contributionsOf((examples) => predictAll(model, examples)[estimator], example, walk);
  return [TYPICAL, ...groups.map(({ name }) => name)].map((name) => contributions[name]);
}
