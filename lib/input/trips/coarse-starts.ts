import { HOUR_MS } from '../../base/time/time-units.ts';
import { hasTimeOfDay } from '../columns/time-columns.ts';
import type { InputSession } from '../input-session.ts';
import { SAMPLE_ROWS } from '../tables/raw-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { writtenTimeSql } from '../values/time-sql.ts';
import type { TripLayout } from './trip-layout.ts';

/** Starts that are rounded to quarters of an hour cost under 1% of accuracy, and are left alone. */
const STEPS = [
  { ms: HOUR_MS, name: 'hour' },
  { ms: HOUR_MS / 2, name: 'half hour' },
];
/** With fewer trips to a start time, the times may be a timetable's. */
const CROWDED_TRIPS = 5;
/** Multiples of it fill a stretch evenly, however many there are and whatever the rows are sorted by. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Some operators floor starts to the hour, for their riders' privacy. Taken at their word, an hour's trips would end
 * shortest first, and a model would meet each next hour having just learned the longest. For such a file this gives
 * the milliseconds to add to each start in turn; for any other, null.
 */
export async function startSpreader(session: InputSession, layout: TripLayout): Promise<(() => number) | null> {
  if (session.options.predicting || !hasTimeOfDay(layout.start) || (layout.duration ?? layout.end) === null)
    return null;
  if ((await stepOf(session, layout, SAMPLE_ROWS)) === undefined) return null;
  const step = await stepOf(session, layout);
  if (step === undefined || !step.crowded) return null;
  session.note(layout.table.name, `starts are given only to the ${step.name}, so its trips are spread evenly over it`);
  let trips = 0;
  return () => 1000 * Math.floor((((trips++ * GOLDEN_RATIO) % 1) * step.ms) / 1000);
}

async function stepOf({ database }: InputSession, { table, start, order }: TripLayout, rowLimit?: number) {
  const query = new RowQuery(table, rowLimit);
  const { ms } = writtenTimeSql(query, table, start, order);
  // Some zones are half an hour or three quarters off UTC.
  const fits = STEPS.map((step) => `count(DISTINCT ${ms} % ${step.ms}) = 1 AND max(${ms} % ${HOUR_MS / 4}) = 0`);
  const crowded = `count(DISTINCT ${ms}) BETWEEN 2 AND count(${ms}) / ${CROWDED_TRIPS}`;
  const [[isCrowded, ...fitting]] = await database.rows<boolean[]>(table.name, query.select([crowded, ...fits]));
  const step = STEPS.find((_, index) => fitting[index]);
  return step && { ...step, crowded: isCrowded };
}
