import { riderKindOf } from '../../core/enrichment/rider-kind.ts';
import { RIDER_KINDS } from '../../core/features/features.ts';
import { ColumnPicker, type Fit } from '../columns/column-picker.ts';
import { namesDuration } from '../columns/duration-unit.ts';
import { pickId } from '../columns/id-column.ts';
import { isPlace, type PlaceColumns, pickPlaces } from '../columns/place-columns.ts';
import { hasTimeOfDay, pickClock, pickTime } from '../columns/time-columns.ts';
import { vehicleFit } from '../columns/vehicle-column.ts';
import { WrongKindError } from '../input-error.ts';
import type { InputOptions } from '../input-options.ts';
import { columnHint, type RawColumn, type RawTable } from '../tables/raw-table.ts';
import { holdsDurations } from '../values/durations.ts';
import { holdsNumbers } from '../values/numbers.ts';
import type { TimeSource } from '../values/time-sql.ts';

const MOST_RIDER_KINDS = 60;

/** A trip table's columns, chosen by their names and first values. */
export interface TripColumns {
  readonly start: TimeSource;
  readonly end: TimeSource | null;
  /** What may be the duration, the likeliest first. */
  readonly durations: readonly RawColumn[];
  readonly origin: PlaceColumns;
  readonly destination: PlaceColumns;
  readonly rider: RawColumn | null;
  readonly vehicle: RawColumn | null;
  readonly id: RawColumn | null;
}

/** Gives the error instead of throwing it, as a table that holds no trips may hold something else. */
export function findTripColumns(table: RawTable, options: InputOptions): TripColumns | WrongKindError {
  const picker = new ColumnPicker(table, options.columns);
  const start = pickTime(picker, 'start', 'start') ?? pickTime(picker, 'start', null);
  const end = start === null ? null : pickEnd(picker, start);
  const { origin, destination } = pickPlaces(picker);
  // Trips that are only to be predicted may all have an open destination.
  const lacksDestination = !isPlace(destination) && !options.predicting;
  if (start === null || !isPlace(origin) || lacksDestination) {
    const lacking = [
      ['start time', 'start', start === null],
      ['origin', 'origin', !isPlace(origin)],
      ['destination', 'destination', lacksDestination],
    ].filter(([, , lacks]) => lacks);
    const flags = lacking.map(([, role]) => `--column ${role}=NAME`).join(' ');
    const readings = isPlace(origin) || isPlace(destination) ? '' : ', or --target COLUMN if it holds readings';
    const problem = `found no column for the trips' ${lacking.map(([what]) => what).join(', ')}`;
    return new WrongKindError(table.name, `${problem}. Give ${flags}${readings}. ${columnHint(table)}`);
  }
  const [rider, vehicle, id] = [picker.pick('rider', riderFit), picker.pick('vehicle', vehicleFit), pickId(picker)];
  return { start, end, origin, destination, rider, vehicle, id, durations: picker.ranked('duration', durationFit) };
}

export function pickEnd(picker: ColumnPicker, start: TimeSource): TimeSource | null {
  const end = pickTime(picker, 'end', 'end');
  if (end !== null) return hasTimeOfDay(end) ? end : null;
  const clock = start.clock === null ? null : pickClock(picker, 'end-clock', 'end');
  return clock === null ? null : { ...start, clock };
}

export const durationFit: Fit = (name, column) => {
  if (!namesDuration(name) || !holdsDurations(column) || column.sample.length === 0) return null;
  // A bare "time", "minute" or "second" is more often a part of the start time.
  if (!name.has('duration', 'trip') && !name.words.some((word) => /^(seconds|secs|minutes|mins)$/.test(word)))
    return null;
  return (
    (name.has('duration') ? 2 : 0) -
    name.unknownWords +
    Number(holdsNumbers(column)) -
    Number(name.has('minutes', 'hours')) / 2
  );
};

/** Digits would make it an id. */
const isMemberOrCasual = (word: string): boolean => !/\d/.test(word) && RIDER_KINDS[riderKindOf(word)] !== 'other';

export const riderFit: Fit = (name, { sample }) => {
  if (name.has('other', 'id', 'name', 'time') || new Set(sample).size > MOST_RIDER_KINDS) return null;
  if (name.has('member') || (name.has('rider') && name.has('kind'))) return 2 - name.unknownWords;
  if (name.has('rider') && name.words.length === 1 && sample.length > 0 && sample.every(isMemberOrCasual)) return 0;
  return name.has('rider') && name.words.some((word) => /^(membership|subscription|abonnement|passholder)$/.test(word))
    ? 0
    : null;
};
