import { COLD_START_COLUMN } from '../../base/text/prediction-columns.ts';
import { inputError } from '../../input/input-error.ts';
import type { InputSession } from '../../input/input-session.ts';
import { openSources } from '../../input/open-sources.ts';
import { columnHint, columnNamed, type RawTable } from '../../input/tables/raw-table.ts';
import { holdsNumbers } from '../../input/values/numbers.ts';

const FIX = 'Give files that "backtest --predictions" or "fit --predictions" wrote';

/**
 * Makes the table `pairs`, with a row for each id of either file. The n-th row of an id in one file goes with the
 * n-th in the other. Files of `fit` have no ids, and are paired by position.
 */
export async function pairRows(session: InputSession, paths: readonly [string, string]): Promise<void> {
  const [a, b] = [await openPredictions(session, paths[0]), await openPredictions(session, paths[1])];
  const [withId, withoutId] = [true, false].map((has) => [a, b].find((table) => !!columnNamed(table, 'id') === has));
  if (withId && withoutId)
    throw inputError(withoutId.name, `it has no "id" to pair with those of ${withId.name}. ${FIX}.`);
  const either = ['time', 'origin', 'destination', 'metres'].map((name) => `coalesce(a.${name}, b.${name}) AS ${name}`);
  const each = ['place', 'actual', 'prediction', 'low', 'high', 'trained', 'cold'].flatMap((name) =>
    ['a', 'b'].map((side) => `${side}.${name} AS ${name}_${side}`),
  );
  await session.database.rows(
    a.name,
    `CREATE TEMP TABLE pairs AS SELECT ${either}, ${each} FROM (${rowsSql(a)}) a FULL JOIN (${rowsSql(b)}) b USING (id, copy)`,
  );
}

async function openPredictions(session: InputSession, path: string): Promise<RawTable> {
  const { tables } = await openSources(session, [path]);
  if (tables.length !== 1) throw inputError(path, `it holds ${tables.length} tables of predictions, not one. ${FIX}.`);
  const [table] = tables;
  for (const name of ['prediction', 'actual']) {
    const column = columnNamed(table, name);
    if (!column) throw inputError(path, `there is no column "${name}". ${FIX}. ${columnHint(table)}`);
    if (!holdsNumbers(column)) throw inputError(path, `"${name}" holds no numbers, and classes cannot be compared.`);
  }
  return table;
}

function rowsSql(table: RawTable): string {
  const text = (name: string): string => `nullif(${columnNamed(table, name)?.text ?? 'NULL::VARCHAR'}, '')`;
  const number = (name: string): string => `TRY_CAST(${text(name)} AS DOUBLE)`;
  const values = [
    `coalesce(${text('id')}, '') AS id`,
    `epoch_ms(TRY_CAST(${text('time')} AS TIMESTAMPTZ)) AS time`,
    `coalesce(${text('part')} = 'train', false) AS trained`,
    `coalesce(${text(COLD_START_COLUMN)} = 'true', false) AS cold`,
    `${number('geodesic_m')} AS metres`,
    ...['origin', 'destination'].map((name) => `${text(name)} AS ${name}`),
    ...['actual', 'prediction', 'low', 'high'].map((name) => `${number(name)} AS ${name}`),
  ];
  const rows = `SELECT row_number() OVER () AS place, ${values} FROM ${table.from} WHERE ${table.fault} IS DISTINCT FROM 'blank_row'`;
  return `SELECT *, row_number() OVER (PARTITION BY id ORDER BY time, place) AS copy FROM (${rows})`;
}
