import { resolve } from 'node:path';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { writeWhole } from '../../base/files/write-whole.ts';
import { csvCell } from '../../base/text/csv-cell.ts';
import { duckdb } from '../../input/tables/duckdb.ts';
import { sqlName, sqlText } from '../../input/tables/sql-text.ts';
import { outputFormatOf } from '../output/row-formats.ts';
import type { EnrichedTable } from './enriched-table.ts';
import { sqlProblem } from './expressions.ts';
import { cellText } from './table-schema.ts';

/** Writes Parquet, JSON lines or CSV by the name's extension, gzipped where it ends in `.gz`. */
export async function writeTable(table: EnrichedTable, path: string): Promise<void> {
  const wanted = outputFormatOf(path);
  const compression = wanted === 'parquet' ? 'zstd' : /\.gz$/i.test(path) ? 'gzip' : 'none';
  const [source, format] =
    wanted !== 'csv'
      ? [table.view, wanted === 'parquet' ? 'parquet' : 'json']
      : [`(${csvLines(table)})`, "csv, HEADER true, QUOTE '', ESCAPE ''"];
  const options = `FORMAT ${format}, COMPRESSION ${compression}`;
  try {
    await writeWhole(path, (draft) =>
      table.connection.run(`COPY ${source} TO ${sqlText(resolve(draft))} (${options})`),
    );
  } catch (error) {
    throw new TripcastError(
      'environment',
      `Cannot write ${path}: ${sqlProblem(error)}. Give --write-table another path.`,
    );
  }
}

/** Whole lines as one column, named by the header: DuckDB's own quoting would let a cell become a formula. */
function csvLines({ connection, schema, view }: EnrichedTable): string {
  const { DuckDBScalarFunction, VARCHAR } = duckdb();
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'csv_cell',
      parameterTypes: [VARCHAR],
      returnType: VARCHAR,
      mainFunction(_, chunk, output) {
        chunk.visitColumnValues(0, (text, row) => output.setItem(row, csvCell(text as string | null)));
        output.flush();
      },
    }),
  );
  const cells = schema.map((column) => {
    const text = cellText(sqlName(column.name), column.kind);
    // Only unusual text makes the trip through JavaScript, which saves 5% of a run that writes a table.
    const safe = `CASE WHEN regexp_matches(${text}, '^[^\\pL\\pN]|[",;\\pC]') THEN csv_cell(${text}) ELSE ${text} END`;
    return `coalesce(${column.kind === 'text' ? safe : text}, '')`;
  });
  return `SELECT concat_ws(',', ${cells.join(', ')}) AS ${sqlName(schema.map(({ name }) => csvCell(name)).join(','))} FROM ${view}`;
}
