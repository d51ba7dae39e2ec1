import { withoutIndex } from '../columns/id-column.ts';
import type { InputSession } from '../input-session.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { presentSql } from '../values/missing.ts';

export const REPEATED_ROW = 'repeated_row';

/** Beyond this, and a share for each thread's buffers, DuckDB keeps the ids on disk. */
const MEMORY_SQL = "(192 + 32 * current_setting('threads')) || 'MB'";

interface Keyed {
  readonly table: RawTable;
  readonly id: RawColumn | null;
}

/**
 * The same tables, in which a row is a fault if it came before with its id, in its own file or in another.
 * Equal rows with no id are friends who ride together, and rows that share only an id are different trips.
 */
export async function withoutRepeats<Each extends Keyed>(session: InputSession, all: readonly Each[]): Promise<Each[]> {
  const { database, options } = session;
  // What was replayed already is the first copy.
  const isDue = ({ table }: Keyed): number => Number(!options.skipDigests?.includes(table.digest));
  const keyed = all.filter(({ id, table }) => id !== null && !table.empty).sort((a, b) => isDue(a) - isDue(b));
  if (options.predicting || !keyed.some(isDue)) return [...all];
  const run = <Row extends unknown[]>(sql: string): Promise<Row[]> => database.rows<Row>(keyed[0].table.name, sql);
  const union = (select: (each: Keyed, part: number) => string): string => keyed.map(select).join(' UNION ALL ');
  const keySql = ({ id }: Keyed): string => `hash(${(id as RawColumn).text})`;
  await run(`SET memory_limit = ${MEMORY_SQL}`);
  const [[sharedIds]] = await run<[bigint]>(
    `CREATE TEMP TABLE shared_ids AS SELECT key FROM (${union((each) => `SELECT ${keySql(each)} AS key FROM ${each.table.from}`)})
     GROUP BY key HAVING count(*) > 1`,
  );
  await run('RESET memory_limit');
  if (sharedIds === 0n) return [...all];
  const rows = union(({ table, id }, part) => {
    const cells = [id as RawColumn, ...withoutIndex(table.columns)].map(({ text }) => `coalesce(${text}, '')`);
    return `SELECT ${part} AS part, row_place, ${keySql({ table, id })} AS key, concat_ws(chr(31), ${cells}) AS cells
      FROM ${numbered(table)} WHERE ${table.fault} IS NULL AND ${presentSql((id as RawColumn).text)} IS NOT NULL`;
  });
  await run(
    `CREATE TEMP TABLE repeats AS SELECT part, row_place FROM (${rows}) SEMI JOIN shared_ids USING (key)
     QUALIFY row_number() OVER (PARTITION BY md5_number(cells) ORDER BY part, row_place) > 1`,
  );
  const faulted = new Map<Each, RawTable>();
  for (const [part, last] of await run<[number, bigint]>('SELECT part, max(row_place) FROM repeats GROUP BY part')) {
    // A bit for each row, as a join with the repeats need not keep the file's order.
    await run(
      `SET VARIABLE repeats${part} = (SELECT bitstring_agg(row_place, 0, ${last}) FROM repeats WHERE part = ${part})`,
    );
    const repeated = `CASE WHEN row_place <= ${last} THEN if(get_bit(getvariable('repeats${part}'), row_place::INTEGER) = 1, '${REPEATED_ROW}', NULL) END`;
    const { table } = keyed[part];
    faulted.set(keyed[part], { ...table, from: numbered(table), fault: `coalesce(${table.fault}, ${repeated})` });
  }
  return all.map((each) => ({ ...each, table: faulted.get(each) ?? each.table }));
}

const numbered = ({ from }: RawTable): string => `(SELECT *, row_number() OVER () AS row_place FROM ${from})`;
