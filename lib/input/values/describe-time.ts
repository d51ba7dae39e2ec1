import { quoted } from '../wording.ts';
import type { DateOrder, TimeSource } from './time-sql.ts';

const ORDER_WORDS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** For the note on what was understood, as in `"Starttime" (month first, as UTC)`. */
export function describeTime({ column, form, clock }: TimeSource, order: DateOrder | null, timezone: string): string {
  const names = clock === null ? quoted(column.name) : `${quoted(column.name)} + ${quoted(clock.name)}`;
  if (form.kind === 'count') return `${names} (${form.name}${form.unitMs > 1000 ? `, as ${timezone}` : ''})`;
  const example = (clock ?? column).sample[0] ?? '';
  const zone = /:\d\d.*((Z|UTC\]?|GMT)$|[+-]\d\d)/i.test(example) ? 'with offsets' : `as ${timezone}`;
  const ordered = order !== null && column.sample.some((value) => /^\d\d?\D+\d\d?\D/.test(value));
  return `${names} (${ordered ? `${ORDER_WORDS[order]}, ` : ''}${zone})`;
}
