import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { ScratchSpace } from '../../input/files/scratch-space.ts';
import type { InputOptions, ReferenceFiles } from '../../input/input-options.ts';
import type { InputTable } from '../../input/input-table.ts';
import { openTable, type ViewOptions } from '../../input/open-table.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import { type ColumnValues, readColumn } from './column-values.ts';
import { storeCommonPairs } from './common-pairs.ts';
import { type Deferral, type EnrichedQuery, enrichedQuery, type Query } from './enriched-columns.ts';
import { type Derivation, derive, filter } from './shape-query.ts';
import { storeQuery } from './stored-query.ts';
import { type Column, requireColumn } from './table-schema.ts';

export interface TableOptions extends InputOptions, ReferenceFiles, ViewOptions {
  /** Each sees those before it. */
  readonly derived?: readonly Derivation[];
  /** SQL conditions, which see every column. */
  readonly filters?: readonly string[];
  /** Counted among the rows that pass the filters. */
  readonly minPairTrips?: number;
  /** Of trips, keep only these columns: what nothing uses is then neither parsed nor stored. */
  readonly only?: readonly string[];
  readonly onProgress?: (rows: number, total: number) => void;
}

/** The files' columns with the enriched and derived ones, filtered, in file order. */
export interface EnrichedTable extends Omit<InputTable, 'columns'> {
  readonly schema: readonly Column[];
  /** SQL for the stored rows, which another database can read too. */
  readonly scan: string;
  /** SQL for about so many rows from all over the view, the same ones each time. */
  sample(rows: number): string;
  column(name: string): Column;
  columns(names: readonly string[]): Promise<ColumnValues[]>;
}

const VIEW = 'enriched';

/** Reads and enriches the files once, into a temporary Parquet file, so that every later query is a quick scan. */
export async function openEnrichedTable(paths: readonly string[], options: TableOptions): Promise<EnrichedTable> {
  const input = await openTable(paths, options);
  const scratch = new ScratchSpace(options);
  const close = (): Promise<void> => input.close().finally(() => scratch.remove());
  try {
    return { ...(await enrich(input, scratch, options)), close };
  } catch (error) {
    await close();
    options.signal?.throwIfAborted();
    throw error;
  }
}

async function enrich(
  input: InputTable,
  scratch: ScratchSpace,
  options: TableOptions,
): Promise<Omit<EnrichedTable, 'close'>> {
  const { connection, trips, reference } = input;
  const { only, minPairTrips = 0 } = options;
  if (minPairTrips > 0 && !trips) {
    const fix = 'Leave it out, or name a start time and two places with --column.';
    throw new TripcastError('usage', `--min-pair-trips needs trips, and none were found. ${fix}`);
  }
  const progress = { done: 0, total: input.count };
  const {
    sql,
    notes,
    deferral,
    schema: whole,
  } = await shapedQuery(input, options, (rows) => {
    progress.done += rows;
    options.onProgress?.(progress.done, progress.total);
  });
  const schema = only && trips ? [...new Set(only.map((name) => requireColumn(whole, name)))] : whole;
  const names = schema.map(({ name }) => name);
  const later = deferral && canDefer(input, deferral, options) ? deferral : null;
  const onCounted = (rows: number): void => {
    progress.total = rows;
  };
  const stored =
    minPairTrips > 0
      ? await storeCommonPairs(connection, scratch, { sql, names, minTrips: minPairTrips, later, onCounted })
      : {
          ...(await storeQuery(connection, `SELECT ${names.map(sqlName).join(', ')} FROM (${sql})`, scratch.newPath())),
          rare: 0,
        };
  const passed = stored.rows + stored.rare;
  await connection.run(`CREATE TEMP VIEW ${VIEW} AS FROM ${stored.scan}`);
  const count = stored.rows;

  const rejected = Object.entries({ ...input.rejected, filtered: input.count - passed, rare_pair: stored.rare });
  const column = (name: string): Column => requireColumn(schema, name);
  const columns = async (names: readonly string[]): Promise<ColumnValues[]> => {
    const read: ColumnValues[] = [];
    for (const wanted of names.map(column)) read.push(await readColumn(connection, VIEW, count, wanted));
    return read;
  };
  return {
    connection,
    view: VIEW,
    schema,
    scan: stored.scan,
    written: input.written,
    trips,
    count,
    read: input.read,
    rejected: Object.fromEntries(rejected.filter(([, rows]) => rows > 0)),
    reference,
    notes: [...input.notes, ...notes],
    warnings: input.warnings,
    sample: (rows) => `FROM ${stored.scan} WHERE hash(file_row_number) % ${Math.max(1, Math.ceil(count / rows))} = 0`,
    column,
    columns,
  };
}

async function shapedQuery(
  input: InputTable,
  { timezone, derived = [], filters = [] }: TableOptions,
  onRows: (rows: number) => void,
): Promise<EnrichedQuery> {
  const enriched = enrichedQuery(input, timezone, onRows);
  let query: Query = enriched;
  for (const derivation of derived) query = await derive(input.connection, query, derivation);
  for (const condition of filters) query = await filter(input.connection, query, condition);
  return { ...enriched, ...query };
}

/** Most pairs are rare. Enriching only once they are gone saves 12% of `fit`, where nothing before that needs it. */
function canDefer(
  { reference }: InputTable,
  { columns }: Deferral,
  { derived = [], filters = [] }: TableOptions,
): boolean {
  const written = [...filters, ...derived.flatMap(({ name, expression }) => [name, expression])]
    .join(' ')
    .toLowerCase();
  return reference.zones.length === 0 && !columns.some((name) => written.includes(name));
}
