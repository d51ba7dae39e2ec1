import type { DuckDBConnection } from '@duckdb/node-api';
import type { Reference } from '../../schemas/reference.ts';
import type { WrittenRows } from './written-rows.ts';

/** A number is a DOUBLE, text a VARCHAR, and a time a TIMESTAMP on the clock of the chosen time zone. */
export interface TableColumn {
  readonly name: string;
  readonly kind: 'number' | 'text' | 'time';
}

/**
 * Users' files as one SQL view, in file order. The view reads the files anew for each query.
 *
 * For trips it adds these columns, null where unknown: `_time` (the start in ms since 1970 UTC), `_duration`
 * (seconds), `_origin_latitude`, `_origin_longitude`, `_destination_latitude` and `_destination_longitude`, all DOUBLE;
 * `_origin`, `_destination`, `_origin_zone`, `_destination_zone` (canonical ids) and `_rider`, all VARCHAR.
 */
export interface InputTable {
  readonly connection: DuckDBConnection;
  readonly view: string;
  /** The files' own columns. */
  readonly columns: readonly TableColumn[];
  readonly trips: boolean;
  /** Rows in the view. `read` is this plus all of `rejected`, which holds only rows that are broken or no data. */
  readonly count: number;
  readonly read: number;
  readonly rejected: Readonly<Record<string, number>>;
  readonly reference: Reference;
  /** The same files' rows as they stand. Where `numbered`, the view's `ROW_KEY` says which of them a row is. */
  readonly written: WrittenRows;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  close(): Promise<void>;
}
