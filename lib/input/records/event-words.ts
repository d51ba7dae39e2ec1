// Whether a record says that a trip starts, that it ends, or something else.
import { NameMeaning, type Side, wordsOf } from '../columns/name-meaning.ts';
import { VOCABULARY } from '../columns/vocabulary.ts';
import type { RecordFields } from './record-fields.ts';
import type { RecordOptions } from './record-options.ts';

export interface EventSaid {
  /** `row` is an event such as `trip.updated`, which leaves it to the other fields. */
  readonly meaning: Side | 'row' | 'other';
  readonly field: string;
  readonly value: string;
  /** The field is surely the event's, where a `type` or a `status` may be the vehicle's. */
  readonly sure: boolean;
}

/** The name of a record's Avro schema, and the type of its CloudEvent, among its fields. */
export const [SCHEMA_NAME, CLOUD_TYPE] = ['@schema', '@type'];

const SUBJECT = /^(bike|bicycle|velo|vehicle|scooter|car|taxi|passenger|rental|hire|delivery|event|v|\d+)s?$/;
const CHANGE = /^(created?|updated?|changed?|new|upsert(ed)?|insert(ed)?|recorded|value)$/;
/** Verbs of events that mean something else in a column's name. */
const VERBS: ReadonlyMap<string, Side> = new Map([
  ['dock', 'end'],
  ['rented', 'start'],
  ['hired', 'start'],
]);
/** MDS has other events that sound like these, such as `trip_stop` for a pause. */
const MDS_EVENTS: ReadonlyMap<string, Side> = new Map([
  ['trip_start', 'start'],
  ['trip_end', 'end'],
]);

/** How surely a field of this name holds the event: from 2 down to 0, or null if it does not. */
function suretyOf(name: string): number | null {
  const words = wordsOf(name).join(' ');
  if (/^(trip |ride )?event( (types?|name|kind|type reason))?$/.test(words)) return 2;
  if (/^(type|kind|action|(message|record) type)$/.test(words)) return 1;
  return /^(trip |ride )?(status|state|phase)$/.test(words) ? 0 : null;
}

/** The fields that may hold the event, the likeliest first. */
export function eventFields(names: readonly string[]): { name: string; surety: number }[] {
  const named = names.flatMap((name) => {
    const surety = suretyOf(name);
    return surety === null ? [] : [{ name, surety }];
  });
  const all = [...named, { name: CLOUD_TYPE, surety: 2 }, { name: SCHEMA_NAME, surety: 0 }];
  return all.sort((a, b) => b.surety - a.surety);
}

/** Null if the record names no event. */
export function eventOf(
  fields: RecordFields,
  candidates: readonly { name: string; surety: number }[],
  { columns = {}, startEvents = [], endEvents = [] }: RecordOptions,
): EventSaid | null {
  if (columns.event === '') return null;
  const given = columns.event && (fields.find(columns.event) ?? columns.event);
  if (given && fields.text(given) === '') fields.refuse(given, 'an event');
  const isGiven = { start: startEvents.length > 0, end: endEvents.length > 0 };
  const meaningOf = (value: string, field: string): EventSaid['meaning'] => {
    const isNamed = (events: readonly string[]) => events.some((each) => each.toLowerCase() === value.toLowerCase());
    if (isNamed(startEvents)) return 'start';
    if (isNamed(endEvents)) return 'end';
    const meant = field === 'event_types' ? (MDS_EVENTS.get(value) ?? 'other') : meaningOfWords(value);
    return meant === 'other' || (meant === 'row' ? isGiven.start || isGiven.end : isGiven[meant]) ? 'other' : meant;
  };
  const named = [...startEvents, ...endEvents].filter((value) => Number.isNaN(Number(value)));
  const holder = given || (named.length > 0 && fields.names.find((name) => named.includes(fields.text(name))));
  const looked = given || (holder && !candidates.some(({ name }) => fields.text(name) && name !== SCHEMA_NAME));
  const said = (holder && looked ? [{ name: holder, surety: 2 }] : candidates).flatMap(({ name: field, surety }) =>
    fields.list(field).map((value) => {
      const sure = surety === 2 || isGiven.start || isGiven.end;
      return { meaning: meaningOf(value, field), field, value, sure, surety };
    }),
  );
  // An event that is surely something else is not overruled by a status beside it.
  const [first] = said;
  const telling = said.filter(({ surety }) => first.surety < 2 || first.meaning === 'row' || surety === 2);
  const sided = telling.find(({ meaning }) => meaning === 'start' || meaning === 'end');
  return sided ?? (first?.surety > 0 || first?.sure ? first : null);
}

const meanings = new Map<string, EventSaid['meaning']>();

/** Of `unlock`, `TripEnded` or `com.example.ride.started.v1`. A word such as `reservation` makes it another event. */
function meaningOfWords(value: string): EventSaid['meaning'] {
  const known = meanings.get(value);
  if (known !== undefined) return known;
  const steps = value.replace(/[.:/_-]v?\d+$/i, '').split(/[.:/]/);
  const last = new NameMeaning(steps[steps.length - 1]);
  const ownSubject = last.has('trip') || last.words.some((word) => SUBJECT.test(word));
  const words = wordsOf(steps.slice(ownSubject ? -1 : -2).join(' ')).flatMap((word) =>
    SUBJECT.test(word) || CHANGE.test(word) ? [] : VERBS.has(word) ? word : new NameMeaning(word).words,
  );
  const concepts = words
    .map((word) => VERBS.get(word) ?? VOCABULARY.get(word) ?? 'other')
    .filter((concept) => !['trip', 'rider', 'filler', 'seconds'].includes(concept));
  const side = (['start', 'end'] as const).find((each) => concepts.every((concept) => concept === each));
  if (meanings.size > 1000) meanings.clear();
  meanings.set(value, concepts.length === 0 ? 'row' : (side ?? 'other'));
  return meaningOfWords(value);
}
