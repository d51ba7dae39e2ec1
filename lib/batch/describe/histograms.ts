import type { EnrichedTable } from '../table/enriched-table.ts';
import { queryRows, SQUARABLE } from '../table/query-rows.ts';
import type { Term } from './terms.ts';

/** Holds `from` but not `to`; the last bin holds both. */
export interface Bin {
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** Of the rows that have a value. */
  readonly share: number;
}

export interface Histogram {
  readonly name: string;
  readonly bins: readonly Bin[];
  /** Rows outside the bins. */
  readonly below: number;
  readonly above: number;
}

export interface BinOptions {
  readonly bins?: number;
  readonly range?: readonly [number, number];
}

/** Equal bins. */
export interface Scale {
  readonly from: number;
  readonly width: number;
  readonly bins: number;
}

const SAMPLE_ROWS = 50_000;
const USUAL_BINS = 32;

/** Only the bins' edges come from a sample. Every row is counted. */
export async function histogram(table: EnrichedTable, term: Term, options: BinOptions = {}): Promise<Histogram> {
  const scale = await scaleOf(table, term, options);
  const rows = await queryRows<[number, number]>(
    table,
    `SELECT ${binSql(term, scale)}, count(*) FROM ${table.view} WHERE ${term.sql} IS NOT NULL GROUP BY 1`,
  );
  const counts = new Map(rows);
  const total = rows.reduce((sum, [, count]) => sum + count, 0);
  const edge = (bin: number): number => Number((scale.from + bin * scale.width).toPrecision(14));
  const bins = Array.from({ length: total === 0 ? 0 : scale.bins }, (_, bin) => {
    const count = counts.get(bin) ?? 0;
    return { from: edge(bin), to: edge(bin + 1), count, share: count / total };
  });
  return { name: term.label, bins, below: counts.get(-1) ?? 0, above: counts.get(scale.bins) ?? 0 };
}

/** SQL for a value's bin: -1 below the first, and `bins` above the last. */
export function binSql({ sql }: Term, { from, width, bins }: Scale): string {
  // The margins keep 0.3 in the bin that starts at 3 × 0.1.
  const position = `((${sql} - '${from}'::DOUBLE) / '${width}'::DOUBLE)`;
  return `CASE WHEN ${position} > ${bins} + 1e-9 THEN ${bins} ELSE least(${bins - 1}, greatest(-1, floor(${position} + 1e-9)))::INTEGER END`;
}

/** The name of a table of rows from all over the view. */
export async function sampleTable(table: EnrichedTable): Promise<string> {
  await table.connection.run(`CREATE TEMP TABLE IF NOT EXISTS sampled AS ${table.sample(SAMPLE_ROWS)}`);
  return 'sampled';
}

/** Round bins over the bulk of the values, so that one fare of a million does not squeeze all others into a bin. */
export async function scaleOf(table: EnrichedTable, term: Term, { bins, range }: BinOptions = {}): Promise<Scale> {
  if (range) return { from: range[0], width: (range[1] - range[0]) / (bins ?? 20), bins: bins ?? 20 };
  const bulk = (await bulkOf(table, term, await sampleTable(table))) ?? (await bulkOf(table, term, table.view));
  const [min, max, whole] = bulk ?? [0, 0, 1];
  if (bins !== undefined) return { from: min, width: (max - min || 1) / bins, bins };
  const width = roundStep((max - min || USUAL_BINS) / USUAL_BINS, whole === 1);
  const from = Math.floor(min / width) * width;
  // A whole number at the top gets a bin of its own.
  const span = (max - from) / width;
  return { from, width, bins: Math.max(1, whole === 1 ? Math.floor(span) + 1 : Math.ceil(span)) };
}

/** The least and the greatest value that is no outlier, and 1 if all are whole; null where there is no value. */
async function bulkOf(table: EnrichedTable, { sql }: Term, source: string): Promise<number[] | null> {
  const [bulk] = await queryRows<number[]>(
    table,
    `WITH present AS (SELECT ${sql} AS x FROM ${source} WHERE abs(${sql}) < ${SQUARABLE}),
       middle AS (SELECT quantile_disc(x, 0.05) AS low, quantile_disc(x, 0.95) AS high FROM present)
     SELECT min(x), max(x), bool_and(x = trunc(x))::INTEGER FROM present, middle
     WHERE low = high OR x BETWEEN 2 * low - high AND 2 * high - low`,
  );
  return bulk[0] === null ? null : bulk;
}

/** The first of 1, 2, 5, 10, 20 and so on, at any scale, that is at least `least`. */
export function roundStep(least: number, whole = false): number {
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  return whole ? Math.max(1, step) : step;
}
