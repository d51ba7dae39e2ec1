import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { counted } from '../../base/text/counted.ts';
import type { ReferenceFiles } from '../../input/input-options.ts';
import type { InputSession } from '../../input/input-session.ts';
import { viewOf } from '../../input/open-table.ts';
import { conditionIn, FILTERED_OUT } from '../../input/rows/conditions.ts';
import type { SortedSources } from '../../input/sort-sources.ts';
import { columnNamed, type RawTable } from '../../input/tables/raw-table.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import { ROW_KEY, rowKey } from '../../input/written-rows.ts';
import { enrichedQuery, type Query } from './enriched-columns.ts';
import { queryError } from './expressions.ts';
import { filter } from './shape-query.ts';

/** The same sources, in which a row is set aside unless it passes `--where` in the table that `fit` would make of them. */
export async function filterSources(
  session: InputSession,
  sources: SortedSources,
  files: ReferenceFiles,
): Promise<SortedSources> {
  const { target, timezone, where = [] } = session.options;
  const others = sources.others.filter(({ table }) => target !== null && columnNamed(table, target));
  const tables = [...sources.trips, ...others].map(({ table }) => table);
  // A dump's records have already met the conditions that records can.
  const conditions = tables.every(({ roles }) => roles) ? where.filter((each) => !conditionIn(each)) : where;
  if (conditions.length === 0 || tables.every(({ empty }) => empty)) return sources;
  const input = await viewOf(session.quiet(), { ...sources, others }, { ...files, numbered: true });
  const run = (sql: string) => input.connection.runAndReadAll(sql).catch((error) => Promise.reject(queryError(error)));
  let query: Query = enrichedQuery(input, timezone, () => {});
  for (const condition of conditions) query = await filter(input.connection, query, condition);
  const passed = await run(`CREATE TEMP TABLE passed AS SELECT ${sqlName(ROW_KEY)}::BIGINT AS key FROM (${query.sql})`);
  if (passed.getRows()[0][0] === 0n)
    throw new TripcastError('input', `Of ${counted(input.read, 'row')}, none passes --where. Loosen it.`);
  const marked = new Map<RawTable, RawTable>();
  for (const [part, table] of tables.entries()) {
    const rows = `(SELECT key - ${rowKey(part, 0)} AS place FROM passed WHERE key > ${rowKey(part, 0)} AND key < ${rowKey(part + 1, 0)})`;
    const [[last]] = (await run(`SELECT coalesce(max(place), 0) FROM ${rows}`)).getRows();
    // A bit for each row, as a join need not keep the file's order.
    await run(`SET VARIABLE passed${part} = (SELECT bitstring_agg(place, 0, ${last}) FROM ${rows})`);
    const passes = `CASE WHEN where_place <= ${last} THEN get_bit(getvariable('passed${part}')::BIT, where_place::INTEGER) = 1 END`;
    marked.set(table, {
      ...table,
      from: `(SELECT *, row_number() OVER () AS where_place FROM ${table.from})`,
      fault: `coalesce(${table.fault}, if(${passes}, NULL, '${FILTERED_OUT}'))`,
    });
  }
  const mark = <Each extends { table: RawTable }>(each: Each): Each => ({
    ...each,
    table: marked.get(each.table) ?? each.table,
  });
  return { ...sources, trips: sources.trips.map(mark), others: sources.others.map(mark) };
}
