import { rm } from 'node:fs/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { ScratchSpace } from '../../input/files/scratch-space.ts';
import { fingerprintSql } from '../../input/tables/fingerprint.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import type { Deferral } from './enriched-columns.ts';
import { queryError } from './expressions.ts';
import { type StoredQuery, storeQuery } from './stored-query.ts';

interface PairFilter {
  /** Gives the trips. */
  readonly sql: string;
  /** The columns to store. */
  readonly names: readonly string[];
  readonly minTrips: number;
  /** The columns to work out only for the trips that stay. */
  readonly later: Deferral | null;
  /** Hears how many stay, before that work begins. */
  onCounted(rows: number): void;
}

/** Stores, in their order, the trips whose pair of places has enough of them. `rare` counts the others. */
export async function storeCommonPairs(
  connection: DuckDBConnection,
  scratch: ScratchSpace,
  { sql, names, minTrips, later, onCounted }: PairFilter,
): Promise<StoredQuery & { readonly rare: number }> {
  const early = listOf(later ? [...names.filter((name) => !later.columns.includes(name)), ...later.inputs] : names);
  const path = scratch.newPath();
  const all = await storeQuery(connection, withPairs(sql, early), path);
  onCounted(await findCommonPairs(connection, all, minTrips));
  const kept = `SELECT ${early}, file_row_number AS _row FROM ${all.scan} SEMI JOIN common_pairs USING (_pair)`;
  const whole = `SELECT ${listOf(names)} FROM (${later ? later.complete(kept) : kept}) ORDER BY _row`;
  const common = await storeQuery(connection, whole, scratch.newPath());
  await rm(path);
  return { ...common, rare: all.rows - common.rows };
}

/** Adds `_pair`: storing, counting and joining two texts instead makes `fit` 6% longer. */
function withPairs(sql: string, columns: string): string {
  // A place is its station or zone id, or else the zone that holds it.
  const place = (end: string): string => `coalesce(${end}, ${end}_zone)::VARCHAR`;
  const places = `SELECT ${columns}, ${place('origin')} AS _from, ${place('destination')} AS _to FROM (${sql})`;
  const pair = `CASE WHEN _from IS NOT NULL AND _to IS NOT NULL THEN ${fingerprintSql(['_from', '_to'])} END`;
  return `SELECT ${columns}, ${pair} AS _pair FROM (${places})`;
}

/** Makes the table `common_pairs`, and gives its number of trips. */
async function findCommonPairs(connection: DuckDBConnection, { scan }: StoredQuery, minTrips: number): Promise<number> {
  try {
    await connection.run(
      `CREATE TEMP TABLE common_pairs AS SELECT _pair, count(*) AS trips FROM ${scan}
       WHERE _pair IS NOT NULL GROUP BY _pair HAVING trips >= ${minTrips}`,
    );
    return Number((await connection.runAndReadAll('SELECT sum(trips) FROM common_pairs')).getRows()[0][0]);
  } catch (error) {
    throw queryError(error);
  }
}

function listOf(names: readonly string[]): string {
  return names.map(sqlName).join(', ');
}
