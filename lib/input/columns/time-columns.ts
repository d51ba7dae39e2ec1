import { inputError } from '../input-error.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { shareOf } from '../values/sample-statistics.ts';
import { timeFormOf } from '../values/time-forms.ts';
import type { TimeSource } from '../values/time-sql.ts';
import { quoted } from '../wording.ts';
import type { ColumnPicker, Fit } from './column-picker.ts';
import { NameMeaning, type Side } from './name-meaning.ts';
import { clockColumns, dateColumns, joinedClock, joinedDate } from './time-parts.ts';

const isAbout = (name: NameMeaning, side: Side | null): boolean =>
  (side === null ? name.side !== 'end' : name.side === side) && !name.has('other', 'duration', 'distance', 'valid');

function dateFit(table: RawTable, side: Side | null): Fit {
  return (name, column) => {
    const form = isAbout(name, side) ? timeFormOf(table, column) : null;
    if (form === null || form.kind === 'clock') return null;
    // Station numbers and other counts can be as large as a date, so a number needs its name to vouch for it.
    const vouched = name.has('time') || (side !== null && form.hasClock && name.unknownWords === 0);
    if (form.kind !== 'written' && (!vouched || name.has('station', 'id', 'zone', 'latitude', 'longitude')))
      return null;
    const exact = form.kind === 'count' && form.unitMs <= 1000;
    return name.clarity + Number(name.has('time')) + (form.hasClock ? 5 : 0) + (exact ? 0.5 : 0);
  };
}

export function pickClock(
  picker: ColumnPicker,
  role: 'start-clock' | 'end-clock',
  side: Side | null,
): RawColumn | null {
  const column = picker.pick(role, (name, column) => {
    const named = side !== null || name.has('time');
    return named && isAbout(name, side) && timeFormOf(picker.table, column)?.kind === 'clock' ? name.clarity : null;
  });
  const parts = column !== null || picker.isRuledOut(role) ? [] : clockColumns(picker.table, side);
  return parts.length > 0 ? joinedClock(parts) : column;
}

/** A date whose year, month and day have a column each. The user may have named all of them, or any one. */
function pickSpreadDate(picker: ColumnPicker, role: 'start' | 'end' | 'time', side: Side | null): RawColumn | null {
  const { table } = picker;
  const given = picker.givenParts(role);
  if (given.length >= 3) return joinedDate(given.slice(0, 3));
  const ownSide = given.length === 0 ? side : new NameMeaning(given[0].name).side;
  const parts = dateColumns(table, ownSide);
  const meant = given.every((column) => [...parts, ...clockColumns(table, ownSide)].includes(column));
  return parts.length === 3 && meant && !picker.isRuledOut(role) ? joinedDate(parts) : null;
}

/** The time of a trip's side, or with no side, of the row. */
export function pickTime(picker: ColumnPicker, role: 'start' | 'end' | 'time', side: Side | null): TimeSource | null {
  const { table } = picker;
  const given = picker.givenParts(role);
  const column =
    given.length > 0
      ? (pickSpreadDate(picker, role, side) ?? given[0])
      : (picker.pick(role, dateFit(table, side)) ?? pickSpreadDate(picker, role, side));
  if (column === null) return null;
  const form = timeFormOf(table, column) ?? (column.sample.length === 0 ? { kind: 'written', hasClock: true } : null);
  if (form === null || form.kind === 'clock') {
    throw inputError(table.name, `${quoted(column.name)} holds no dates: it begins with ${quoted(column.sample[0])}.`);
  }
  if (form.kind === 'count' && shareOf(column.sample, (value) => /^\d([.,]\d{1,5})?E\+\d+$/.test(value)) > 0.5) {
    const example = quoted(column.sample[0]);
    throw inputError(
      table.name,
      `a spreadsheet has rounded the times in ${quoted(column.name)} to ${example}. Use the original file.`,
    );
  }
  const clockRole = role === 'end' ? 'end-clock' : 'start-clock';
  const givenClock = given.slice(given.length === 2 ? 1 : 3);
  if (givenClock.length > 0) {
    const written = timeFormOf(table, givenClock[0])?.kind === 'clock';
    return { column, form, clock: written ? givenClock[0] : joinedClock(givenClock) };
  }
  if (form.hasClock) return { column, form, clock: picker.given(clockRole) ?? null };
  const clock =
    pickClock(picker, clockRole, side ?? 'start') ?? (role === 'end' ? null : pickClock(picker, clockRole, null));
  return { column, form, clock };
}

export function hasTimeOfDay({ column, form, clock }: TimeSource): boolean {
  return (
    clock !== null || (form.kind !== 'clock' && form.hasClock) || column.sample.some((value) => value.includes(':'))
  );
}
