import { inputError } from '../input-error.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { shareOf } from '../values/sample-statistics.ts';
import { timeFormOf } from '../values/time-forms.ts';
import type { TimeSource } from '../values/time-sql.ts';
import { quoted } from '../wording.ts';
import type { ColumnPicker, Fit } from './column-picker.ts';
import type { NameMeaning, Side } from './name-meaning.ts';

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
  return picker.pick(role, (name, column) => {
    const named = side !== null || name.has('time');
    return named && isAbout(name, side) && timeFormOf(picker.table, column)?.kind === 'clock' ? name.clarity : null;
  });
}

/** The time of a trip's side, or with no side, of the row. */
export function pickTime(picker: ColumnPicker, role: 'start' | 'end' | 'time', side: Side | null): TimeSource | null {
  const { table } = picker;
  const column = picker.pick(role, dateFit(table, side));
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
