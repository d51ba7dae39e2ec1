import type { EnrichedTable } from '../table/enriched-table.ts';
import { queryRows, SQUARABLE } from '../table/query-rows.ts';
import { binSql, type Scale, sampleTable, scaleOf } from './histograms.ts';
import type { Term } from './terms.ts';

/** One column against the target. */
export interface Relation {
  readonly name: string;
  readonly x: Scale;
  readonly y: Scale;
  /** Pearson's, over all rows. */
  readonly correlation: number | null;
  /** Some of the rows. */
  readonly points: readonly (readonly number[])[];
  /** The mean of both in each bin of the column, over all rows. */
  readonly means: readonly (readonly number[])[];
}

const POINTS = 2000;
/** A mean of fewer rows is mostly noise. */
const MIN_BIN_ROWS = 5;

export async function relate(table: EnrichedTable, column: Term, target: Term): Promise<Relation> {
  const [x, y] = [await scaleOf(table, column), await scaleOf(table, target)];
  const both = `${column.sql}, ${target.sql}`;
  const known = `abs(${column.sql}) < ${SQUARABLE} AND abs(${target.sql}) < ${SQUARABLE}`;
  const [[correlation]] = await queryRows<(number | null)[]>(
    table,
    `SELECT corr(${both}) FROM ${table.view} WHERE ${known}`,
  );
  const points = await queryRows<number[]>(
    table,
    `SELECT ${both} FROM ${await sampleTable(table)} WHERE ${known} ORDER BY hash(rowid) LIMIT ${POINTS}`,
  );
  const means = await queryRows<number[]>(
    table,
    `SELECT avg(${column.sql}), avg(${target.sql}) FROM ${table.view} WHERE ${known}
     GROUP BY ${binSql(column, x)} HAVING count(*) >= ${MIN_BIN_ROWS} ORDER BY 1`,
  );
  return { name: column.label, x, y, correlation, points, means };
}
