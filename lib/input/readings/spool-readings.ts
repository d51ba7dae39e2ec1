import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import type { InputSession } from '../input-session.ts';
import { Dictionary } from '../rows/dictionary.ts';
import { featureDecoder, featuresSql } from '../rows/feature-columns.ts';
import { ACTUAL, idSql, numberPlaces, type SpooledTable, spool, TIME, tooLongRefusal } from '../rows/spooled-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { instantsSql } from '../values/local-time.ts';
import { checkedNumberSql } from '../values/numbers.ts';
import { writtenTimeSql } from '../values/time-sql.ts';
import type { ReadingLayout } from './reading-layout.ts';

/** Readings that are only to be predicted have no target. */
type ReadingColumns = Pick<ReadingLayout, 'table' | 'time' | 'order' | 'id'> & Partial<Pick<ReadingLayout, 'target'>>;

const FIRST_FEATURE = 2;

/** Without a time column every record's time is 0, which keeps the file's order. */
export async function spoolReadings(
  session: InputSession,
  { table, target, time: source, order, id: idColumn }: ReadingColumns,
  features: readonly FeatureColumn[],
): Promise<SpooledTable> {
  const query = new RowQuery(table);
  const { earlier, later } =
    source === null
      ? { earlier: '0', later: '0' }
      : instantsSql(query, writtenTimeSql(query, table, source, order), session.options.timezone);
  const extra = featuresSql(table, features);
  const numbers = [earlier, target ? checkedNumberSql(table, target) : 'NULL', ...extra.numbers, later];
  const refusals = [[`${earlier} IS NULL`, 'unreadable_time'], tooLongRefusal(extra.words, idColumn)] as const;
  const plan = { query, refusals, numbers, words: extra.words, id: idSql(session, idColumn) };
  const dictionary = new Dictionary();
  const checked = new Map([[ACTUAL, target?.name ?? ''], ...numberPlaces(features, FIRST_FEATURE)]);
  const observe = earlier === later ? undefined : repeatedHourResolver(numbers.length - 1);
  const spooled = await spool(session, table, plan, { dictionary, checked, observe });
  const values = featureDecoder(features, dictionary, FIRST_FEATURE, numbers.length);
  return {
    ...spooled,
    start: (records, at, id, time, sequence) => ({ type: 'Reading', id, time, sequence, values: values(records, at) }),
  };
}

/**
 * A log that steps back within the hour that the clocks repeat has begun that hour's second pass.
 * So has one that stands still there, as an hourly one does, unless its rows share their times anyway.
 */
function repeatedHourResolver(laterPlace: number): (record: Float64Array) => void {
  let previous = Number.NEGATIVE_INFINITY;
  let sharesTimes = false;
  return (record) => {
    const again = record[TIME] < previous || (record[TIME] === previous && !sharesTimes);
    if (again && record[laterPlace] >= previous) record[TIME] = record[laterPlace];
    sharesTimes ||= record[TIME] === previous;
    previous = record[TIME];
  };
}
