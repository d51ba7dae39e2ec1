import type { DuckDBConnection } from '@duckdb/node-api';
import { riderKindOf } from '../../core/enrichment/rider-kind.ts';
import { duckdb } from '../../input/tables/duckdb.ts';
import { fingerprintSql } from '../../input/tables/fingerprint.ts';
import { chunkNumbers } from './chunk-numbers.ts';
import { ResultCache } from './result-cache.ts';

/** Room for a few chunks of rows. */
const CACHED_WORDS = 2 ** 13;

/** Makes the enricher's reading of a rider callable from SQL, and gives the call: an index into RIDER_KINDS. */
export function registerRiderFunction(connection: DuckDBConnection): string {
  const { DOUBLE, DuckDBScalarFunction, VARCHAR } = duckdb();
  const cache = new ResultCache(CACHED_WORDS, 1);
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'rider_kind',
      parameterTypes: [DOUBLE, VARCHAR],
      returnType: DOUBLE,
      specialHandling: true,
      mainFunction(_, chunk, output) {
        const prints = chunkNumbers(chunk, 0);
        const kindAt = (row: number): number[] => [riderKindOf(chunk.getColumnVector(1).getItem(row) as string | null)];
        cache.read(cache.lookUp(prints, prints, kindAt), 0, output);
        output.flush();
      },
    }),
  );
  return `rider_kind(${fingerprintSql(['_rider'])}, _rider)`;
}
