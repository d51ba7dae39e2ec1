import { DecodeError } from '../../../schemas/codec.ts';
import { checkedEvent } from '../../../schemas/input-checks.ts';
import { isObject } from '../../../schemas/json/json-fields.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { TimeZone } from '../../base/time/time-zone.ts';
import { type Condition, describeCondition, holdsFor } from '../rows/conditions.ts';
import type { JsonObject } from '../text/json-cells.ts';
import { quoted } from '../wording.ts';
import { type Content, contentsOf } from './envelopes.ts';
import { eventFields, eventOf } from './event-words.ts';
import { mapReading } from './map-reading.ts';
import { mapTrip } from './map-trip.ts';
import { RecordFields } from './record-fields.ts';
import { layoutOf, type RecordLayout } from './record-layout.ts';
import type { RecordContext, RecordOptions } from './record-options.ts';
import { kindOf } from './record-table.ts';
import type { PassedOver, RecordView, Taken } from './record-view.ts';
import { partOf, type TripPart } from './trip-part.ts';

export interface Refused {
  readonly reason: string;
  /** One line that names the field. */
  readonly detail: string;
}

/** What came of one trip, event or reading. `wrapped` if a reader of files would not have understood it as a row. */
export type Mapped = ((Taken | PassedOver) & { readonly wrapped: boolean }) | Refused;

/** Producers can invent fields without end. */
const CACHED_SHAPES = 1000;

/** Turns the records of a user's own topic into events. What it makes of one never depends on another. */
export class RecordMapper {
  readonly #options: RecordOptions;
  readonly #zone: TimeZone;
  readonly #layouts = new Map<string, RecordLayout>();
  readonly #eventFields = new Map<string, ReturnType<typeof eventFields>>();

  constructor(options: RecordOptions) {
    this.#options = options;
    this.#zone = new TimeZone(options.timezone);
  }

  /** `value` is parsed JSON, or Avro read as such. There is at least one result, and more for a list. */
  map(value: unknown, context: RecordContext): Mapped[] {
    const contents = refusing(() => (value === null ? [] : contentsOf(value, context)));
    if (!Array.isArray(contents)) return [contents];
    if (contents.length === 0) return [{ passedOver: 'empty', understood: 'records with no value', wrapped: false }];
    return contents.map((content, index) => {
      const reference = contents.length === 1 ? context.reference : `${context.reference}-${index}`;
      return refusing(() => this.#mapContent(content, { ...context, reference }));
    });
  }

  #mapContent(content: Content, context: RecordContext): Mapped {
    const { envelopes, change } = content;
    if (change === 'delete') return { passedOver: 'deletion', understood: 'deleted rows', wrapped: true };
    const fields = this.#fieldsOf(content.body, content, context);
    const { target, where = [] } = this.#options;
    const unmet = where.filter((condition) => !holdsFor(condition, fields.list(fields.find(condition.path) ?? null)));
    const lacks = ({ path }: Condition): boolean => fields.text(fields.find(path)) === '';
    const filtered = (condition: Condition): Mapped => {
      const lacking = lacks(condition) ? `, as they lack ${quoted(condition.path)}` : '';
      const understood = `records for which ${describeCondition(condition)} does not hold${lacking}`;
      return { passedOver: 'filtered_out', understood, wrapped: envelopes.length > 0 };
    };
    const contradicted = unmet.find((condition) => !lacks(condition));
    if (contradicted) return filtered(contradicted);
    const attempt = (): Mapped => {
      const view = this.#viewOf(fields, context);
      const part = target === null ? this.#tripPartOf(view, content) : null;
      const made =
        part === null ? mapReading(view, target as string) : typeof part === 'string' ? mapTrip(view, part) : part;
      if (!('events' in made)) return { ...made, wrapped: envelopes.length > 0 };
      for (const event of made.events) checkedEvent(event);
      const understood =
        envelopes.length === 0 ? made.understood : `${made.understood}; from ${envelopes.join(' and ')}`;
      const byEvent = view.event?.meaning === part && view.layout.start === null;
      const { origin, destination } = this.#options.columns ?? {};
      const byPlace = [origin, destination].some((path) => fields.names.some((name) => name.startsWith(`${path}.`)));
      return { events: made.events, understood, wrapped: envelopes.length > 0 || byEvent || byPlace };
    };
    const absent = where.find(lacks);
    if (absent === undefined) return attempt();
    // An end often lacks the field that its start was chosen by. Without it, the trip would never be learned.
    const made = refusing(attempt);
    if (!('events' in made && made.events.every(({ type }) => type === 'TripEnded' || type === 'ReadingOutcome'))) {
      return unmet.length === 0 ? made : filtered(unmet[0]);
    }
    const fate = 'so those whose starts --where left out are taken too, and set aside as end_without_start';
    return { ...made, understood: `${made.understood}; they lack ${quoted(absent.path)}, ${fate}` };
  }

  /** Of a row's updates, only those count that fill in the trip's start or its end. */
  #tripPartOf(view: RecordView, content: Content): TripPart | PassedOver {
    const part = partOf(view);
    const { body, before, change } = content;
    if (change !== 'update' || typeof part !== 'string') return part;
    // Unless it is told to, a database gives nothing of the old row but its key.
    const names = Object.keys(body).filter((name) => body[name] !== null);
    const isWhole = before !== undefined && names.filter((name) => before[name] === body[name]).length > 1;
    const earlier = isWhole ? refusing(() => this.#takenPartOf(before, content, view.context)) : 'start';
    if (typeof earlier !== 'string') return part;
    if (earlier === 'start' && part !== 'start') return 'end';
    return { passedOver: 'other_update', understood: 'updates that fill in neither the start nor the end of a trip' };
  }

  #takenPartOf(body: JsonObject, content: Content, context: RecordContext): TripPart | PassedOver {
    const view = this.#viewOf(this.#fieldsOf(body, content, context), context);
    const part = partOf(view);
    if (typeof part === 'string') mapTrip(view, part);
    return part;
  }

  #fieldsOf(body: JsonObject, { outer, change }: Content, { key, schemaName }: RecordContext): RecordFields {
    const { target, missing } = this.#options;
    // As on a pipeline's own topic.
    const { values, type, sequence: _sequence, ...head } = target === null ? {} : body;
    const isOutcome = target !== null && (type ?? schemaName) === 'ReadingOutcome';
    const own = isObject(values) ? { ...values, ...head } : isOutcome ? head : body;
    // Debezium's CloudEvents all have one type.
    return new RecordFields(
      own,
      { ...outer, type: change === undefined ? outer.type : null, key, schema: schemaName },
      missing,
    );
  }

  #viewOf(fields: RecordFields, context: RecordContext): RecordView {
    const options = this.#options;
    const names = JSON.stringify(fields.names);
    const candidates = cached(this.#eventFields, names, () => eventFields(fields.names));
    const event = options.target === null ? eventOf(fields, candidates, options) : null;
    const side = event?.meaning === 'start' || event?.meaning === 'end' ? event.meaning : null;
    const given = Object.values(options.columns ?? {}).map((path) => fields.find(path));
    const kinds = [...fields.names, ...given].map((name) => kindOf(fields.text(name)));
    const layout = cached(this.#layouts, `${side}${names}${given}${kinds}`, () =>
      layoutOf(fields, side, options.columns ?? {}),
    );
    const clock = { zone: this.#zone, dateOrder: options.dateOrder, near: context.timestamp };
    return { fields, layout, event, clock, context, options };
  }
}

function cached<Value>(cache: Map<string, Value>, key: string, make: () => Value): Value {
  const known = cache.get(key);
  if (known !== undefined) return known;
  if (cache.size >= CACHED_SHAPES) cache.clear();
  const made = make();
  cache.set(key, made);
  return made;
}

export function refusing<Value>(work: () => Value): Value | Refused {
  try {
    return work();
  } catch (error) {
    if (error instanceof DecodeError) return { reason: error.reason, detail: error.message };
    // The pickers of columns refuse a --column that cannot have its role.
    if (error instanceof TripcastError) return { reason: 'invalid_field', detail: error.message };
    throw error;
  }
}
