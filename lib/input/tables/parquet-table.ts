import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { LocalFile } from '../files/local-file.ts';
import type { InputSession } from '../input-session.ts';
import { refuseTooWide } from '../text/records.ts';
import { distinctNames, plainColumns, type RawColumn, type RawTable, SAMPLE_ROWS } from './raw-table.ts';
import { sqlPath } from './sql-text.ts';

export async function openParquet({ database, options }: InputSession, file: LocalFile): Promise<RawTable> {
  const source = `read_parquet(${sqlPath(file.path)}, hive_partitioning = false)`;
  const described = await database.rows<[string, string]>(file.name, `DESCRIBE FROM ${source}`);
  refuseTooWide(file.name, described.length);
  const from = `${source} AS file(${described.map((_, index) => `c${index}`).join(', ')})`;
  const texts = described.map((_, index) => `c${index}::VARCHAR`);
  const rows = await database.rows<(string | null)[]>(
    file.name,
    `SELECT ${texts.join(', ')} FROM (FROM ${from} LIMIT ${SAMPLE_ROWS})`,
  );
  const columns = distinctNames(described.map(([name]) => name)).map((name, index) => ({
    name,
    text: texts[index],
    typed: typedAs(`c${index}`, described[index][1]),
    cells: rows.map((row) => row[index]),
    wide: described[index][1] === 'VARCHAR',
  }));
  const hash = createHash('sha256');
  for await (const piece of createReadStream(file.path, { highWaterMark: 1 << 20 })) hash.update(piece);
  return {
    name: file.name,
    found: file.found,
    digest: hash.digest('hex'),
    caveat: file.caveat,
    ...plainColumns(columns, options.missing),
    empty: rows.length === 0,
    decimalMark: '.',
    from,
    fault: 'NULL::VARCHAR',
    cells: `concat_ws(chr(31), ${texts.map((text) => `coalesce(${text}, '')`).join(', ')})`,
    cutOff: null,
  };
}

// FLOAT and DECIMAL go by way of their text, so that they give the very numbers that the same table gives as CSV.
function typedAs(sql: string, type: string): RawColumn['typed'] {
  if (/^(DOUBLE|U?(TINYINT|SMALLINT|INTEGER|BIGINT))$/.test(type)) return { sql, type: 'number' };
  if (type === 'TIMESTAMP WITH TIME ZONE') return { sql, type: 'instant' };
  return /^TIMESTAMP(_\w+)?$/.test(type) ? { sql: `${sql}::TIMESTAMP`, type: 'timestamp' } : null;
}
