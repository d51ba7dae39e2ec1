import type { DuckDBConnection } from '@duckdb/node-api';
import { sqlPath, sqlText } from '../../input/tables/sql-text.ts';
import { queryError } from './expressions.ts';

/** The rows of a query, in a temporary Parquet file. */
export interface StoredQuery {
  /** SQL to select from. It also has the column `file_row_number`. */
  readonly scan: string;
  readonly rows: number;
}

export async function storeQuery(connection: DuckDBConnection, sql: string, path: string): Promise<StoredQuery> {
  try {
    const { rowsChanged } = await connection.run(
      `COPY (${sql}) TO ${sqlText(path)} (FORMAT parquet, COMPRESSION lz4, WRITE_BLOOM_FILTER false)`,
    );
    return { scan: `read_parquet(${sqlPath(path)}, hive_partitioning = false)`, rows: rowsChanged };
  } catch (error) {
    throw queryError(error);
  }
}
