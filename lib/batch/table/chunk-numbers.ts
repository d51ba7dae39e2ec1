import type { DuckDBDataChunk } from '@duckdb/node-api';

/** A copy of a chunk's column of DOUBLEs, none of them null. */
export function chunkNumbers(chunk: DuckDBDataChunk, column: number): Float64Array {
  const vector = chunk.getColumnVector(column);
  const numbers = new Float64Array(vector.itemCount);
  for (let row = 0; row < numbers.length; row++) numbers[row] = vector.getItem(row) as number;
  return numbers;
}
