import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { seriesOf, withSeries } from '../../core/settings/series-column.ts';
import { ColumnPicker } from '../columns/column-picker.ts';
import { isIndexColumn, pickId } from '../columns/id-column.ts';
import { pickTime } from '../columns/time-columns.ts';
import { inputError, WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { namedFeatures } from '../rows/feature-columns.ts';
import { columnHint, columnNamed, nameKey, type RawColumn, type RawTable } from '../tables/raw-table.ts';
import { findDateOrder } from '../values/date-order.ts';
import { describeTime } from '../values/describe-time.ts';
import { holdsNumbers } from '../values/numbers.ts';
import { timeFormOf } from '../values/time-forms.ts';
import type { DateOrder, TimeSource } from '../values/time-sql.ts';
import { listed, quoted } from '../wording.ts';

/** Text with more kinds than this in the first rows is a remark or a key, not a category. */
const MOST_CATEGORIES = 100;

export interface ReadingLayout {
  readonly table: RawTable;
  readonly target: RawColumn;
  readonly time: TimeSource | null;
  readonly order: DateOrder | null;
  readonly id: RawColumn | null;
  /** The columns to learn from unless the user names some. */
  readonly inputs: readonly RawColumn[];
}

export async function findReadingLayout(
  session: InputSession,
  table: RawTable,
  targetName: string,
): Promise<ReadingLayout> {
  const target = columnNamed(table, targetName);
  if (target === undefined) {
    throw new WrongKindError(
      table.name,
      `there is no column ${quoted(targetName)} for --target. ${columnHint(table, targetName)}`,
    );
  }
  if (!holdsNumbers(target)) {
    throw inputError(
      table.name,
      `--target must hold numbers, but ${quoted(target.name)} begins with ${quoted(target.sample[0] ?? '')}.`,
    );
  }
  const series = session.options.series === undefined ? undefined : columnNamed(table, session.options.series);
  const others = table.columns.filter(
    (column, position, all) => column !== target && column !== series && !isIndexColumn(column, position, all),
  );
  const picker = new ColumnPicker({ ...table, columns: others }, session.options.columns);
  const { time, order } = await findClock(session, table, picker);
  const id = pickId(picker);
  const inputs = others.filter((column) => ![time?.column, time?.clock, id].includes(column) && isInput(table, column));
  return { table, target, time, order, id, inputs };
}

export async function findClock(
  session: InputSession,
  table: RawTable,
  picker: ColumnPicker,
): Promise<Pick<ReadingLayout, 'time' | 'order'>> {
  const time = pickTime(picker, picker.given('start') === undefined ? 'time' : 'start', null);
  return { time, order: time === null ? null : await findDateOrder(session, table, [time]) };
}

function isInput(table: RawTable, column: RawColumn): boolean {
  return holdsNumbers(column) || (timeFormOf(table, column) === null && new Set(column.sample).size <= MOST_CATEGORIES);
}

/** The features of all files together, and a note of what each file gives. */
export function readingFeatures(session: InputSession, layouts: readonly ReadingLayout[]): FeatureColumn[] {
  const { features: named = [], timezone } = session.options;
  const [{ table: first, target }] = layouts;
  const found: string[] = [];
  for (const { inputs } of layouts) {
    const known = new Set(found.map(nameKey));
    found.push(...inputs.map(({ name }) => name).filter((name) => !known.has(nameKey(name))));
  }
  const tables = layouts.map(({ table }) => table);
  const columns = namedFeatures(tables, named.length > 0 ? named : found, session.options.categorical);
  const features = withSeries(columns, seriesName(tables, columns, session.options.series));
  if (features.length === 0) throw inputError(first.name, `it has no column to predict ${quoted(target.name)} from.`);
  if (features.some(({ name }) => columnNamed(first, name) === target)) {
    throw inputError(first.name, `${quoted(target.name)} is the target, so it cannot be a --feature too.`);
  }
  for (const layout of layouts) session.note(layout.table.name, describeReadings(layout, features, timezone));
  return features;
}

/** As `columns` spell it, if they have it. */
function seriesName(tables: readonly RawTable[], columns: readonly FeatureColumn[], given?: string) {
  if (given === undefined) return undefined;
  if (!tables.some((table) => columnNamed(table, given))) {
    const [first] = tables;
    throw inputError(first.name, `there is no column ${quoted(given)} for --series. ${columnHint(first, given)}`);
  }
  return columns.find(({ name }) => nameKey(name) === nameKey(given))?.name ?? given;
}

function describeReadings(
  { table, target, time, order, id }: ReadingLayout,
  features: readonly FeatureColumn[],
  timezone: string,
): string {
  const used = [target, time?.column, time?.clock, id, ...features.map(({ name }) => columnNamed(table, name))];
  const unused = table.columns.filter((column) => !used.includes(column)).map(({ name }) => quoted(name));
  const inputs = features.map(({ name, kind }) => quoted(name) + (kind === 'category' ? ' (category)' : ''));
  const series = seriesOf(features);
  const parts = [
    `readings of ${quoted(target.name)} from ${listed(inputs, 12)}`,
    time === null ? 'no time column, so a second apart in file order' : `time ${describeTime(time, order, timezone)}`,
    series !== undefined && `a series for each ${quoted(series)}`,
    id !== null && `id ${quoted(id.name)}`,
    unused.length > 0 && `not used: ${listed(unused, 12)}`,
  ];
  return parts.filter(Boolean).join('; ');
}
