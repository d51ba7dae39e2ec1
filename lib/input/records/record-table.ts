// A record as a table of one row, so that the pickers of a file's columns can pick its fields. Each value is replaced
// by a stand-in of its kind. The same kinds then give the same picks, whichever record a process happens to see first.
import { NameMeaning } from '../columns/name-meaning.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { holdsPoints } from '../values/coordinates.ts';
import { routeEnds } from '../values/route-ends.ts';
import { isClockAlone } from '../values/time-forms.ts';
import { timeValueOf } from '../values/written-time.ts';

export const STAND_INS = {
  missing: '',
  text: 'text',
  flag: 'true',
  degrees: '1.5',
  number: '1000',
  epoch: '1700000000',
  packed: '20240501083000',
  time: '2024-05-01 08:30:00',
  date: '2024-05-01',
  clock: '08:30:00',
  point: 'POINT (1.5 2.5)',
  route: 'LINESTRING (1.5 2.5, 3.5 4.5)',
} as const;
export type ValueKind = keyof typeof STAND_INS;

export const TIME_KINDS: readonly ValueKind[] = ['epoch', 'packed', 'time', 'date', 'clock'];

export function kindOf(text: string): ValueKind {
  if (text === '') return 'missing';
  if (text === 'true' || text === 'false') return 'flag';
  const number = Number(text);
  if (Math.abs(number) < 1e7) return Math.abs(number) <= 180 ? 'degrees' : 'number';
  const time = timeValueOf(text, 'dmy') ?? timeValueOf(text, 'mdy');
  if (Number.isFinite(number)) {
    return typeof time !== 'object' || !time?.hasClock ? 'number' : time.absolute ? 'epoch' : 'packed';
  }
  if (time !== null) return time !== 'ambiguous' && time.hasClock ? 'time' : 'date';
  if (isClockAlone(text)) return 'clock';
  if (text.startsWith('POINT (') || holdsPoints(columnOf('', text))) return 'point';
  return routeEnds(text) === null ? 'text' : 'route';
}

/**
 * A field whose name leaves no doubt has its role whatever it holds. A bad value is then refused under that name, where
 * otherwise another field would take the role, or a finished trip would pass for a start.
 */
export function kindByName(field: string, kind: ValueKind): ValueKind {
  const name = new NameMeaning(field.replace(/^event[\s._-]?/i, ''));
  const { isDated } = name;
  if (isDated && kind === 'epoch') return 'time';
  if (TIME_KINDS.includes(kind)) return kind;
  const isTime =
    (name.has('time') || (isDated && (name.words.length > 1 || (field === 'at' && kind === 'text')))) &&
    name.hasOnly('time', 'start', 'end', 'trip');
  if (isTime && !name.words.includes('day') && (name.side !== null || !name.has('trip'))) return 'time';
  if (name.has('latitude') !== name.has('longitude') && kind === 'text' && name.unknownWords === 0) return 'degrees';
  return name.has('duration') && !name.has('kind') && name.unknownWords === 0 ? 'number' : kind;
}

/** A number as large as a time may be a meter's reading, so its name must vouch for it. */
export function holdsTime(field: string, kind: ValueKind): boolean {
  const isCount = kind === 'epoch' || kind === 'packed';
  if (isCount) return kindByName(field, kind) === 'time' || new NameMeaning(field).has('time');
  return TIME_KINDS.includes(kind === 'missing' ? kindByName(field, kind) : kind);
}

export function columnOf(name: string, value: string): RawColumn {
  return { name, text: '', typed: null, cells: [value], sample: value === '' ? [] : [value] };
}

export function tableOf(columns: readonly RawColumn[]): RawTable {
  const unread = { found: false, caveat: undefined, digest: '', from: '', fault: '', cells: '', cutOff: null };
  return { ...unread, name: 'The record', columns, empty: false, decimalMark: '.', markers: new Map() };
}
