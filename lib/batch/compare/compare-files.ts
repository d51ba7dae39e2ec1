import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { BAND_OF_HOUR, HOUR_BANDS } from '../../base/time/bands.ts';
import { DISTANCE_BANDS } from '../../core/evaluation/segments.ts';
import type { DurationLimits } from '../../core/settings/model-settings.ts';
import { InputSession } from '../../input/input-session.ts';
import { localClockSql } from '../../input/values/local-time.ts';
import { pairRows } from './pair-rows.ts';
import { type Block, type PairedDifference, pairedDifference } from './paired-difference.ts';

export interface CompareOptions extends DurationLimits {
  /** Of days and hours. */
  readonly timezone: string;
  readonly signal?: AbortSignal;
}

/** The share of outcomes inside their interval, and its mean width. Null where a file has no intervals. */
type IntervalScore = { readonly coverage: number; readonly meanWidth: number } | null;

export interface Comparison extends PairedDifference {
  readonly trips: boolean;
  /** Rows that are in no scored pair, by reason. */
  readonly leftOut: Readonly<Record<string, number>>;
  /** What `interval` rests on: blocks of whole days, or of rows in order where the days are too few. */
  readonly blocks: { readonly count: number; readonly of: 'days' | 'rows' };
  readonly rmseA: number;
  readonly rmseB: number;
  readonly intervalsA: IntervalScore;
  readonly intervalsB: IntervalScore;
  /** Their intervals are of 99%, not 95%, as one of many would otherwise often win by chance. */
  readonly segments: readonly (PairedDifference & { readonly by: string; readonly segment: string })[];
}

/** Fewer and longer blocks allow for spells that last several days. */
const MOST_BLOCKS = 30;
const FEWEST_DAYS = 7;
const ROW_BLOCKS = 12;

type Query = <Row extends unknown[]>(sql: string) => Promise<Row[]>;

/** Compares two files of predictions on the rows that both have. */
export async function compareFiles(paths: readonly [string, string], options: CompareOptions): Promise<Comparison> {
  const session = new InputSession({ ...options, target: null });
  const query: Query = (sql) => session.database.rows(paths[0], sql);
  try {
    await pairRows(session, paths);
    const [[trips]] = await query<[boolean]>('SELECT count(origin) + count(metres) > 0 FROM pairs');
    const reason = reasonSql(trips ? options : null);
    const reasons = await query<[string | null, number]>(
      `SELECT ${reason}, count(*)::DOUBLE FROM pairs GROUP BY 1 ORDER BY 1`,
    );
    const leftOut = Object.fromEntries(reasons.filter(([name]) => name !== null));
    if (reasons.every(([name]) => name !== null)) throw nothingToCompare(leftOut);
    const clock = `epoch_ms((${localClockSql({ ms: 'time', absolute: 'true' }, options.timezone)})::BIGINT)`;
    const blocks = await markBlocks(query, `SELECT *, ${clock} AS clock FROM pairs WHERE ${reason} IS NULL`);
    const [whole] = await blocksBy(query, '0');
    const segments: Comparison['segments'][number][] = [];
    for (const { by, names, index } of breakdowns(trips, blocks.of === 'days')) {
      const found = await blocksBy(query, index);
      if (found.length < 2) continue;
      segments.push(
        ...found.map((each) => ({ by, segment: names[each.index], ...pairedDifference(each.blocks, 0.99) })),
      );
    }
    return { trips, leftOut, blocks, ...pairedDifference(whole.blocks, 0.95), ...(await otherScores(query)), segments };
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await session.close();
  }
}

function reasonSql(limits: DurationLimits | null): string {
  const outOfRange = limits
    ? `actual_a NOT BETWEEN ${limits.minDurationSeconds} AND ${limits.maxDurationSeconds}`
    : 'false';
  return `CASE WHEN place_b IS NULL THEN 'only_in_a' WHEN place_a IS NULL THEN 'only_in_b'
    WHEN trained_a OR trained_b THEN 'trained_on' WHEN cold_a OR cold_b THEN 'cold_start'
    WHEN NOT coalesce(isfinite(actual_a + actual_b), false) THEN 'no_outcome'
    WHEN NOT coalesce(isfinite(prediction_a + prediction_b), false) THEN 'no_prediction'
    WHEN actual_a <> actual_b THEN 'outcomes_differ' WHEN ${outOfRange} THEN 'duration_out_of_range' END`;
}

function nothingToCompare(leftOut: Comparison['leftOut']): TripcastError {
  const reasons = Object.entries(leftOut).map(([reason, rows]) => `${rows} ${reason.replaceAll('_', ' ')}`);
  const fix = 'Both must have predicted the same trips or readings, and know their outcomes.';
  return new TripcastError('input', `There is no pair to compare (${reasons.join(', ') || 'no rows'}). ${fix}`);
}

/** Makes the table `scored`, in which each pair has its block, and the half of all pairs that it falls in. */
async function markBlocks(query: Query, scored: string): Promise<Comparison['blocks']> {
  const [[days, rows, untimed]] = await query<number[]>(
    `SELECT count(DISTINCT clock::DATE)::DOUBLE, count(*)::DOUBLE, count_if(clock IS NULL)::DOUBLE FROM (${scored})`,
  );
  const byDays = days >= FEWEST_DAYS && untimed === 0;
  const count = byDays ? Math.min(days, MOST_BLOCKS) : Math.min(rows, ROW_BLOCKS);
  const inOrder = 'OVER (ORDER BY time, place_a)';
  const block = byDays
    ? `(dense_rank() OVER (ORDER BY clock::DATE) - 1) * ${count} // ${days}`
    : `ntile(${count}) ${inOrder}`;
  await query(
    `CREATE TEMP TABLE scored AS SELECT *, ${block} AS block, ntile(2) ${inOrder} - 1 AS half FROM (${scored})`,
  );
  return { count, of: byDays ? 'days' : 'rows' };
}

/** `index` is SQL for a pair's place in `names`, or NULL. */
function breakdowns(trips: boolean, dated: boolean): { by: string; names: readonly string[]; index: string }[] {
  const kind = 'CASE WHEN origin = destination THEN 1 WHEN metres IS NULL THEN 2 ELSE 0 END';
  const band = `least(${DISTANCE_BANDS.length - 1}, floor(log2(greatest(metres, 250) / 250)))`;
  const ofTrips = [
    { by: 'trip', names: ['between two places', 'within one place', 'distance not known'], index: kind },
    { by: 'distance', names: DISTANCE_BANDS, index: `if(${kind} = 0, ${band}, NULL)` },
  ];
  const ofCalendar = [
    { by: 'hour', names: HOUR_BANDS, index: `[${BAND_OF_HOUR}][hour(clock) + 1]` },
    { by: 'day', names: ['weekday', 'weekend'], index: 'isodow(clock) > 5' },
  ];
  const halves = { by: 'period', names: ['first half', 'second half'], index: 'half' };
  return [...(trips ? ofTrips : []), ...(dated ? ofCalendar : []), halves];
}

async function blocksBy(query: Query, index: string): Promise<{ index: number; blocks: Block[] }[]> {
  const errors = ['a', 'b'].map((side) => `fsum(abs(prediction_${side} - actual_a))`);
  const rows = await query<number[]>(
    `SELECT (${index})::INTEGER AS segment, count(*)::DOUBLE, ${errors} FROM scored
     WHERE segment IS NOT NULL GROUP BY segment, block ORDER BY segment, block`,
  );
  return [...new Set(rows.map(([segment]) => segment))].map((index) => ({
    index,
    blocks: rows.filter(([segment]) => segment === index).map(([, n, errorA, errorB]) => ({ n, errorA, errorB })),
  }));
}

async function otherScores(query: Query): Promise<Pick<Comparison, 'rmseA' | 'rmseB' | 'intervalsA' | 'intervalsB'>> {
  const scoresOf = async (side: string): Promise<[number, IntervalScore]> => {
    const [[rmse, coverage, meanWidth]] = await query<[number, number, number | null]>(
      `SELECT sqrt(avg((prediction_${side} - actual_a) ** 2)), avg((actual_a BETWEEN low_${side} AND high_${side})::INTEGER),
         avg(high_${side} - low_${side}) FROM scored`,
    );
    return [rmse, meanWidth === null ? null : { coverage, meanWidth }];
  };
  const [[rmseA, intervalsA], [rmseB, intervalsB]] = [await scoresOf('a'), await scoresOf('b')];
  return { rmseA, rmseB, intervalsA, intervalsB };
}
