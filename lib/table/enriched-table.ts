import { rm } from 'node:fs/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { TripcastError } from '../errors/tripcast-error.ts';
import { ScratchSpace } from '../input/files/scratch-space.ts';
import type { InputOptions, ReferenceFiles } from '../input/input-options.ts';
import type { InputTable } from '../input/input-table.ts';
import { openTable } from '../input/open-table.ts';
import { sqlName, sqlPath, sqlText } from '../input/tables/sql-text.ts';
import { type ColumnValues, readColumn } from './column-values.ts';
import { registerEnrichFunction } from './enrich-function.ts';
import { enrichedQuery, type Query } from './enriched-columns.ts';
import { queryError } from './expressions.ts';
import { type Derivation, derive, filter } from './shape-query.ts';
import { type Column, requireColumn } from './table-schema.ts';

export interface TableOptions extends InputOptions, ReferenceFiles {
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
  /** SQL for about so many rows from all over the view, the same ones each time. */
  sample(rows: number): string;
  column(name: string): Column;
  columns(names: readonly string[]): Promise<ColumnValues[]>;
}

const VIEW = 'enriched';
/** A place is its station or zone id, or else the zone that holds it. */
const PAIR = 'coalesce(origin, origin_zone) AS _from, coalesce(destination, destination_zone) AS _to';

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
  const { sql, notes, schema: whole } = await shapedQuery(input, options);
  const schema = only && trips ? [...new Set(only.map((name) => requireColumn(whole, name)))] : whole;
  const names = schema.map(({ name }) => sqlName(name)).join(', ');

  const [all, common] = [scratch.newPath(), scratch.newPath()];
  const passed = await store(connection, `SELECT ${names}${minPairTrips > 0 ? `, ${PAIR}` : ''} FROM (${sql})`, all);
  const count = minPairTrips > 0 ? await store(connection, commonPairs(all, names, minPairTrips), common) : passed;
  if (minPairTrips > 0) await rm(all);

  const rejected = Object.entries({ ...input.rejected, filtered: input.count - passed, rare_pair: passed - count });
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
    trips,
    count,
    read: input.read,
    rejected: Object.fromEntries(rejected.filter(([, rows]) => rows > 0)),
    reference,
    notes: [...input.notes, ...notes],
    warnings: input.warnings,
    sample: (rows) =>
      `FROM ${scan(minPairTrips > 0 ? common : all)} WHERE hash(file_row_number) % ${Math.max(1, Math.ceil(count / rows))} = 0`,
    column,
    columns,
  };
}

async function shapedQuery(input: InputTable, options: TableOptions): Promise<Query & { notes: readonly string[] }> {
  const { timezone, derived = [], filters = [], onProgress } = options;
  let done = 0;
  const onRows = (rows: number): void => {
    done += rows;
    onProgress?.(done, input.count);
  };
  if (input.trips) registerEnrichFunction(input.connection, input.reference, onRows);
  const enriched = enrichedQuery(input, timezone);
  let query: Query = enriched;
  for (const derivation of derived) query = await derive(input.connection, query, derivation);
  for (const condition of filters) query = await filter(input.connection, query, condition);
  return { ...query, notes: enriched.notes };
}

/** Runs a query into a file, points the view at it, and gives its number of rows. */
async function store(connection: DuckDBConnection, sql: string, path: string): Promise<number> {
  try {
    const { rowsChanged } = await connection.run(
      `COPY (${sql}) TO ${sqlText(path)} (FORMAT parquet, COMPRESSION lz4, WRITE_BLOOM_FILTER false)`,
    );
    await connection.run(`CREATE OR REPLACE TEMP VIEW ${VIEW} AS FROM ${scan(path)}`);
    return rowsChanged;
  } catch (error) {
    throw queryError(error);
  }
}

function commonPairs(path: string, names: string, minTrips: number): string {
  const common = `SELECT _from, _to FROM ${scan(path)} GROUP BY ALL HAVING count(*) >= ${minTrips}`;
  return `SELECT ${names} FROM ${scan(path)} SEMI JOIN (${common}) USING (_from, _to) ORDER BY file_row_number`;
}

function scan(path: string): string {
  return `read_parquet(${sqlPath(path)}, hive_partitioning = false)`;
}
