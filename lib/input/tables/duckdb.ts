import { createRequire } from 'node:module';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';

/**
 * DuckDB's client, loaded on first use. Import nothing but types from it elsewhere: its binary is an optional package.
 * Importing this CommonJS package instead of requiring it makes the backtest of a small file 23% longer.
 */
export function duckdb(): typeof import('@duckdb/node-api') {
  try {
    return createRequire(import.meta.url)('@duckdb/node-api');
  } catch (cause) {
    const problem = `Reading files needs DuckDB, which cannot be loaded here (${messageOf(cause).split('\n', 1)[0]}).`;
    const fix = 'It is left out by --omit=optional: run "npm install --include=optional" where tripcast is installed.';
    throw new TripcastError('environment', `${problem} ${fix}`, { cause });
  }
}
