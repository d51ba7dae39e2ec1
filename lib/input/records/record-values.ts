// A record's times, durations and numbers, read as a file's cells are. What a file's other rows would settle, a record
// must settle alone or take from a flag: otherwise its meaning would depend on the process that happens to read it.

import { DAY_MS } from '../../base/time/time-units.ts';
import type { TimeZone } from '../../base/time/time-zone.ts';
import { unitInName } from '../columns/duration-unit.ts';
import { agreement, CLOCK_STEPS_SECONDS } from '../trips/trip-duration.ts';
import { type DurationUnit, stepSeconds, UNIT_SECONDS, writtenSeconds } from '../values/durations.ts';
import { holdsNumbers, sampleNumbers } from '../values/numbers.ts';
import { isPlaceholderTime } from '../values/placeholders.ts';
import { PLAUSIBLE_TIMES } from '../values/time-sql.ts';
import { timeValueOf } from '../values/written-time.ts';
import type { RecordFields } from './record-fields.ts';
import type { RecordOptions } from './record-options.ts';
import { columnOf, tableOf } from './record-table.ts';

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const USUAL_UNITS: readonly DurationUnit[] = ['seconds', 'minutes', 'milliseconds'];

/** Null if the text is no finite number. */
export function numberIn(text: string): number | null {
  const column = columnOf('', text);
  const plain = PLAIN_NUMBER.test(text) ? Number(text) : undefined;
  const number = plain ?? (holdsNumbers(column) ? sampleNumbers(tableOf([]), column)[0] : Number.NaN);
  return Number.isFinite(number) ? number : null;
}

export interface TimeFields {
  readonly field: string;
  /** Holds the time of day, where `field` is a date. */
  readonly clock: string | null;
}

export interface Clock extends Pick<RecordOptions, 'dateOrder'> {
  readonly zone: TimeZone;
  /** Of the two passes of the hour that autumn repeats, the one nearer to this is meant. */
  readonly near: number | undefined;
}

/** Null where it is missing or a placeholder. */
export function timeIn(fields: RecordFields, from: TimeFields | null, clock: Clock): number | null {
  const date = fields.text(from?.field);
  if (from === null || date === '' || Number(date) <= 0) return null;
  if (from.clock !== null && fields.text(from.clock) === '') return null;
  const text = from.clock === null ? date : `${date.replace(/[T ]\d+:.*/, '')} ${fields.text(from.clock)}`;
  const value = timeValueOf(text, clock.dateOrder ?? null);
  if (value === 'ambiguous') {
    return fields.refuse(from.field, 'a date that begins with its year', 'Give --date-order dmy or --date-order mdy.');
  }
  if (value === null) return fields.refuse(from.clock ?? from.field, 'a time');
  if (value.ms < PLAUSIBLE_TIMES[0] || value.ms > PLAUSIBLE_TIMES[1] || isPlaceholderTime(value.ms)) return null;
  if (!value.hasClock) return fields.refuse(from.field, 'a date with a time of day');
  if (value.absolute) return value.ms;
  const { zone, near = 0 } = clock;
  const [earlier, later] = [zone.instantOf(value.ms), zone.instantOf(value.ms, 'later')];
  return later > earlier && Math.abs(later - near) < Math.abs(earlier - near) && near - later < DAY_MS
    ? later
    : earlier;
}

/**
 * A stated duration, or null where there is none or the trip's times tell it better. `times` has those of the start
 * and the end that the record gives. The start of an end event is in another record.
 */
export function durationIn(
  fields: RecordFields,
  field: string | null,
  times: { readonly start: number | null; readonly end: number | null },
  { durationUnit, columns }: RecordOptions,
): { seconds: number; unit: string } | null {
  const text = fields.text(field);
  if (field === null || text === '') return null;
  const amount = numberIn(text);
  if (amount === null) {
    const seconds = writtenSeconds(text) ?? (times.end === null ? fields.refuse(field, 'a duration') : null);
    return seconds === null ? null : { seconds, unit: 'text' };
  }
  if (amount <= 0) return null;
  const { start, end } = times;
  const column = columnOf(field, text);
  let unit: DurationUnit | undefined = durationUnit ?? unitInName(field);
  const clockStep =
    CLOCK_STEPS_SECONDS.find((step) => [start, end].every((ms) => ms !== null && ms % (step * 1000) === 0)) ?? 1;
  if (end === null) unit ??= 'seconds';
  else if (start !== null)
    unit ??= USUAL_UNITS.find((each) => agreement(column, each, clockStep)([(end - start) / 1000, amount]));
  // Whole minutes tell less than times with seconds do.
  if (unit === undefined || (end !== null && stepSeconds(column, unit) > clockStep && !columns?.duration)) return null;
  return { seconds: Math.round(amount * UNIT_SECONDS[unit] * 1000) / 1000, unit };
}
