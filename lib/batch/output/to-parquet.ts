import { resolve } from 'node:path';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { writeWhole } from '../../base/files/write-whole.ts';
import type { ScratchSpace } from '../../input/files/scratch-space.ts';
import { Database } from '../../input/tables/database.ts';
import { sqlName, sqlPath, sqlText } from '../../input/tables/sql-text.ts';
import { sqlProblem } from '../table/expressions.ts';
import type { OutputColumn } from './row-formats.ts';

/** Each line holds a row's cells as a JSON list of texts. */
export async function linesToParquet(
  scratch: ScratchSpace,
  linesPath: string,
  columns: readonly OutputColumn[],
  path: string,
): Promise<void> {
  const values = columns.map(({ name, type }, at) => {
    const cell = `cells[${at + 1}]`;
    return `${type === 'VARCHAR' ? cell : `nullif(${cell}, '')::${type}`} AS ${sqlName(name)}`;
  });
  const lines = `read_json(${sqlPath(linesPath)}, format = 'newline_delimited', records = false, columns = {cells: 'VARCHAR[]'}, hive_partitioning = false)`;
  const database = new Database(scratch, undefined);
  try {
    const connection = await database.connection();
    await writeWhole(path, (draft) =>
      connection.run(
        `COPY (SELECT ${values} FROM ${lines}) TO ${sqlText(resolve(draft))} (FORMAT parquet, COMPRESSION zstd)`,
      ),
    );
  } catch (error) {
    throw new TripcastError('environment', `Cannot write ${path}: ${sqlProblem(error)}. Name another file.`);
  } finally {
    await database.close();
  }
}
