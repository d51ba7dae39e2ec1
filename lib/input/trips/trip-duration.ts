import { unitInName } from '../columns/duration-unit.ts';
import type { InputSession } from '../input-session.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { amountSql, type DurationUnit, possibleUnits, stepSeconds, UNIT_SECONDS } from '../values/durations.ts';
import { holdsNumbers, sampleNumbers } from '../values/numbers.ts';
import { median, shareOf } from '../values/sample-statistics.ts';
import { type DateOrder, writtenTimeSql } from '../values/time-sql.ts';
import { quoted } from '../wording.ts';
import { endTimeSql } from './end-time.ts';
import type { TripColumns } from './trip-columns.ts';

const CHECKED_ROWS = 4000;
export const CLOCK_STEPS_SECONDS = [3600, 1800, 900, 600, 300, 60];
const LONG_TRIP_SECONDS = 6 * 3600;
const TYPICAL_TRIP_SECONDS = 720;

export interface ChosenDuration {
  readonly column: RawColumn;
  readonly unit: DurationUnit;
  readonly description: string;
}

/** End minus start in seconds, and the duration column's amount. */
type Pair = [elapsed: number, amount: number];

function pairsSql(
  table: RawTable,
  columns: TripColumns,
  order: DateOrder | null,
  duration?: RawColumn,
  limit?: number,
): string {
  const query = new RowQuery(table, limit);
  const start = writtenTimeSql(query, table, columns.start, order);
  const end = endTimeSql(query, table, columns, order, start);
  const amount = duration === undefined ? 'NULL' : amountSql(query, table, duration);
  return query.select([`(${end.ms} - ${start.ms}) / 1000 AS elapsed`, `${amount} AS amount`]);
}

/** The rows whose start and end make sense in a date order. A trip over midnight tells the orders apart. */
export async function countAgreeing(
  session: InputSession,
  table: RawTable,
  columns: TripColumns,
  order: DateOrder,
): Promise<number> {
  const matches = [1, 60, 0.001].map((unit) => `abs(elapsed - amount * ${unit}) <= 3600`);
  const agreeing = [`elapsed BETWEEN 0 AND ${LONG_TRIP_SECONDS}`, ...matches].join(' OR ');
  const pairs = pairsSql(table, columns, order, columns.durations[0]);
  const [[count]] = await session.database.rows<[number]>(
    table.name,
    `SELECT count(*) FILTER (${agreeing})::DOUBLE FROM (${pairs})`,
  );
  return count;
}

/** The duration column and its unit, confirmed against end minus start where the file has both. */
export async function chooseDuration(
  session: InputSession,
  table: RawTable,
  columns: TripColumns,
  order: DateOrder | null,
): Promise<ChosenDuration | null> {
  const { durationUnit, columns: given } = session.options;
  for (const column of columns.durations) {
    const sql = pairsSql(table, columns, order, column, CHECKED_ROWS);
    const rows = columns.end === null ? [] : await session.database.rows<Pair>(table.name, sql);
    const pairs = rows.filter(([elapsed, amount]) => elapsed !== null && amount > 0);
    if (pairs.length === 0) return unconfirmed(session, table, column);
    const clockStep = CLOCK_STEPS_SECONDS.find((step) => pairs.every(([elapsed]) => elapsed % step === 0)) ?? 1;
    const unit = confirmedUnit(column, pairs, clockStep);
    if (unit === null) {
      const insisted = Boolean(given?.duration) || durationUnit !== undefined;
      session.warn(
        table.name,
        `${quoted(column.name)} does not match end minus start in any unit${insisted ? '' : ', so it is not used'}`,
      );
      if (insisted) return unconfirmed(session, table, column);
      continue;
    }
    if (durationUnit !== undefined && durationUnit !== unit && holdsNumbers(column)) {
      session.warn(
        table.name,
        `--duration-unit is not followed: end minus start shows ${quoted(column.name)} to be in ${unit}`,
      );
    }
    // Whole minutes tell less than times with seconds do.
    if (stepSeconds(column, unit) > clockStep && !given?.duration) continue;
    return { column, unit, description: `${holdsNumbers(column) ? unit : 'text'}, matches end minus start` };
  }
  return null;
}

function confirmedUnit(column: RawColumn, pairs: readonly Pair[], clockStep: number): DurationUnit | null {
  const ordinary = pairs.filter(([elapsed]) => elapsed >= 0 && elapsed <= LONG_TRIP_SECONDS);
  const usable = ordinary.length > 0 ? ordinary : pairs;
  const sum = (part: 0 | 1): number => usable.reduce((total, pair) => total + pair[part], 0);
  // Where times are rounded to quarters or hours, many trips seem to take no time, and only the sums compare.
  const ratio = clockStep > 60 ? sum(0) / sum(1) : median(usable.map(([elapsed, amount]) => elapsed / amount));
  const distance = (unit: DurationUnit): number => Math.abs(Math.log(ratio / UNIT_SECONDS[unit]));
  const units = possibleUnits(column);
  const [unit] = ratio > 0 ? units.sort((a, b) => distance(a) - distance(b)) : [unitInName(column.name) ?? 'seconds'];
  return shareOf(usable, agreement(column, unit, clockStep)) >= 0.6 ? unit : null;
}

/** Tells whether an amount in this unit matches end minus start. */
export function agreement(column: RawColumn, unit: DurationUnit, clockStep: number): (pair: Pair) => boolean {
  const slack = clockStep + stepSeconds(column, unit) + 30;
  return ([elapsed, amount]) => Math.abs(elapsed - amount * UNIT_SECONDS[unit]) <= slack + 0.05 * elapsed;
}

function unconfirmed(session: InputSession, table: RawTable, column: RawColumn): ChosenDuration {
  if (!holdsNumbers(column)) return { column, unit: 'seconds', description: 'text' };
  const stated = session.options.durationUnit ?? unitInName(column.name);
  if (stated !== undefined) return { column, unit: stated, description: stated };
  const typical = median(sampleNumbers(table, column));
  const distance = (unit: DurationUnit): number =>
    Math.abs(Math.log((typical * UNIT_SECONDS[unit]) / TYPICAL_TRIP_SECONDS));
  const [unit] = (['seconds', 'minutes', 'milliseconds'] satisfies DurationUnit[]).sort(
    (a, b) => distance(a) - distance(b),
  );
  session.warn(
    table.name,
    `nothing confirms the unit of ${quoted(column.name)}; by its size it is taken as ${unit}, and --duration-unit says otherwise`,
  );
  return { column, unit, description: unit };
}
