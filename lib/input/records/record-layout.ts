import { ColumnPicker } from '../columns/column-picker.ts';
import { pickId } from '../columns/id-column.ts';
import { NameMeaning, type Side } from '../columns/name-meaning.ts';
import { spareColumns } from '../columns/spare-columns.ts';
import { pickTime } from '../columns/time-columns.ts';
import { vehicleFit } from '../columns/vehicle-column.ts';
import type { ColumnRole, InputOptions } from '../input-options.ts';
import type { RawColumn } from '../tables/raw-table.ts';
import { durationFit, pickEnd, riderFit } from '../trips/trip-columns.ts';
import type { TimeSource } from '../values/time-sql.ts';
import type { RecordFields } from './record-fields.ts';
import { type PlaceFields, pickRecordPlaces } from './record-places.ts';
import {
  columnOf,
  holdsTime,
  kindByName,
  kindOf,
  STAND_INS,
  TIME_KINDS,
  tableOf,
  type ValueKind,
} from './record-table.ts';
import type { TimeFields } from './record-values.ts';

export type Roles = NonNullable<InputOptions['columns']>;

/** Which field has which role, in records of one shape. */
export interface RecordLayout {
  readonly id: string | null;
  readonly start: TimeFields | null;
  readonly end: TimeFields | null;
  /** A time that is named for neither end. */
  readonly time: TimeFields | null;
  readonly duration: string | null;
  readonly origin: PlaceFields | null;
  readonly destination: PlaceFields | null;
  readonly rider: string | null;
  readonly vehicle: string | null;
  /** Every field that holds a time. */
  readonly times: readonly string[];
  /** Those that a model might learn from, unless they have a role. */
  readonly spare: readonly string[];
}

const TIME_ROLES: readonly ColumnRole[] = ['start', 'start-clock', 'end', 'end-clock', 'time'];

/** `side` is that of the record's event, if it names one. */
export function layoutOf(fields: RecordFields, side: Side | null, written: Roles): RecordLayout {
  const given = resolved(fields, written);
  const kinds = new Map<string, ValueKind>();
  for (const name of fields.names) kinds.set(name, kindByName(name, kindOf(fields.text(name))));
  for (const [role, path] of Object.entries(given) as [ColumnRole, string][]) {
    const isTime = TIME_ROLES.includes(role);
    for (const name of isTime ? path.split('+') : [path]) {
      const kind = kindOf(fields.text(name));
      if (name !== '') kinds.set(name, isTime && !TIME_KINDS.includes(kind) ? 'time' : kind);
    }
  }
  // Of two fields that fit equally, the first wins.
  const rank = (name: string): number => Number(fields.text(name) === '') + Number(!/trip/i.test(name)) / 2;
  const names = [...kinds.keys()].sort((a, b) => rank(a) - rank(b));
  const columns = names.map((name) => columnOf(name, STAND_INS[kinds.get(name) as ValueKind]));
  const isGiven = ({ name }: RawColumn): boolean => Object.values(given).some((path) => path.split('+').includes(name));
  // Such as `last_seen`: in a file the other rows would show that it is no end.
  const isDoubtful = ({ name }: RawColumn): boolean => {
    const meaning = new NameMeaning(name);
    return meaning.side !== null && meaning.unknownWords > 0 && !meaning.has('start', 'end');
  };
  const table = tableOf(columns.filter((column) => isGiven(column) || !isDoubtful(column)));
  const picker = new ColumnPicker(table, given);
  const start = pickTime(picker, 'start', 'start');
  const time = pickTime(picker, 'time', null);
  const from = start ?? time;
  const end = from === null ? pickTime(picker, 'end', 'end') : pickEnd(picker, from);
  const isGivenTime = (name: string): boolean => TIME_ROLES.some((role) => given[role]?.split('+').includes(name));
  const times = names.filter((name) => isGivenTime(name) || holdsTime(name, kindOf(fields.text(name))));
  const taken = [start, end, time].flatMap((source) => source?.column ?? []);
  const free = columns.filter((column) => !taken.includes(column));
  return {
    id: idField(names, given),
    start: timeFields(start),
    end: timeFields(end),
    time: timeFields(time),
    duration: picker.pick('duration', durationFit)?.name ?? null,
    rider:
      picker.pick('rider', (name, column) => (column.name === 'rider' ? -1 : riderFit(name, column)))?.name ?? null,
    vehicle: picker.pick('vehicle', (name, column) => vehicleFit(name, { ...column, sample: [] }))?.name ?? null,
    ...pickRecordPlaces(fields, free, side, given),
    times,
    spare: spareColumns(fields.names.filter((name) => !times.includes(name))),
  };
}

/** The user's paths as the names of fields. One that the record lacks stays, so that no other field takes its role. */
function resolved(fields: RecordFields, written: Roles): Roles {
  const nameOf = (path: string): string => fields.find(path) ?? path;
  return Object.fromEntries(
    Object.entries(written).map(([role, path]) => [
      role,
      path && (fields.find(path) ?? path.split('+').map(nameOf).join('+')),
    ]),
  );
}

function idField(names: readonly string[], given: Roles): string | null {
  if (given.id !== undefined) return given.id || null;
  const picked = pickId(new ColumnPicker(tableOf(names.map((name) => columnOf(name, STAND_INS.text)))))?.name;
  if (picked !== undefined && picked.toLowerCase() !== 'id') return picked;
  // Beside either of these, a bare `id` is the event's own. The first is that of MDS before version 1.
  return names.find((name) => /^(associated_trip|trip|ride)$/i.test(name)) ?? picked ?? null;
}

function timeFields(source: TimeSource | null): TimeFields | null {
  return source && { field: source.column.name, clock: source.clock?.name ?? null };
}
