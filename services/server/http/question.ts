import { randomBytes } from 'node:crypto';
import { TimeZone } from '../../../lib/base/time/time-zone.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { EnrichmentSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { DecodeError } from '../../../schemas/codec.ts';
import type { StartEvent } from '../../../schemas/events.ts';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { isObject, JsonField } from '../../../schemas/json/json-fields.ts';
import { badField, HttpError } from './http-error.ts';
import { plainTrip } from './plain-trip.ts';

type Fields = Readonly<Record<string, unknown>>;

const POINT = /^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*$/;
const COMMON_FIELDS = ['type', 'id', 'time', 'sequence', 'explain'];
const TRIP_FIELDS = [
  'from',
  'to',
  'origin',
  'destination',
  'rider',
  'vehicle',
  'attributes',
  'openDestination',
  'elapsed',
];
const LONGEST_ELAPSED_SECONDS = 366 * 86_400;

/** Turns a query string or a JSON object into the event that the input topic would make of it. */
export class QuestionReader {
  readonly settings: EnrichmentSettings;
  private readonly zone: TimeZone;
  private readonly known: ReadonlySet<string>;
  private readonly idPrefix = `${randomBytes(6).toString('hex')}-`;
  private ids = 0;

  constructor(settings: EnrichmentSettings) {
    this.settings = settings;
    this.zone = new TimeZone(settings.timezone);
    const own = { trips: TRIP_FIELDS, readings: ['values', String(settings.target)] }[streamKindOf(settings)];
    this.known = new Set([...COMMON_FIELDS, ...own, ...settings.features.map(({ name }) => name)]);
  }

  /** What was left out or not understood is added to `warnings`. */
  read(fields: unknown, warnings: string[]): { event: StartEvent; elapsedSeconds: number | null } {
    if (!isObject(fields)) throw new HttpError(400, 'invalid_body', 'Send a JSON object, or a list of them.');
    try {
      return { event: this.event(fields, warnings), elapsedSeconds: this.elapsedIn(fields) };
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new HttpError(400, 'invalid_field', error.message, /^"([^"]+)"/.exec(error.message)?.[1]);
    }
  }

  /** For a question that was read. A column that is called `explain` keeps the name. */
  wantsExplanation(fields: unknown): boolean {
    const { explain } = fields as Fields;
    if ((explain ?? null) === null || this.settings.features.some(({ name }) => name === 'explain')) return false;
    const word = typeof explain === 'object' ? 'object' : String(explain);
    if (!/^(true|1|false|0|)$/i.test(word)) throw badField('explain', 'must be true or false');
    return !/^(false|0)$/i.test(word);
  }

  private event(fields: Fields, warnings: string[]): StartEvent {
    switch (streamKindOf(this.settings)) {
      case 'trips': {
        const plain = this.settings.features.length === 0 ? plainTrip(fields, this.newId(), this.zone) : null;
        return plain ?? (eventFromJson(this.trip(fields, warnings), this.zone) as StartEvent);
      }
      case 'readings':
        return eventFromJson(this.reading(fields, warnings), this.zone) as StartEvent;
    }
  }

  /** A column of the pipeline's own that has this name keeps it. */
  private elapsedIn({ elapsed }: Fields): number | null {
    if (isBlank(elapsed) || streamKindOf(this.settings) !== 'trips') return null;
    if (this.settings.features.some(({ name }) => name === 'elapsed')) return null;
    const field = new JsonField('elapsed', elapsed);
    const seconds = field.number() ?? Number.NaN;
    return seconds >= 0 && seconds <= LONGEST_ELAPSED_SECONDS
      ? seconds
      : field.refuse('the seconds since the trip started');
  }

  private newId(): string {
    return this.idPrefix + ++this.ids;
  }

  /** Unless its time is given, a trip that is under way started that long ago. */
  private head({ id, time }: Fields, elapsedSeconds = 0): Fields {
    return { id: isBlank(id) ? this.newId() : id, time: isBlank(time) ? Date.now() - 1000 * elapsedSeconds : time };
  }

  private trip(fields: Fields, warnings: string[]): Fields {
    this.noteStrangers(fields, warnings);
    const { id, time } = this.head(fields, this.elapsedIn(fields) ?? 0);
    const { rider, origin, destination } = fields;
    if (isBlank(origin) && isBlank(fields.from)) throw badField('from', 'is missing');
    const isOpen = isBlank(destination) && isBlank(fields.to);
    if (isOpen !== saysOpen(fields.openDestination)) {
      throw badField(
        'to',
        isOpen
          ? 'is missing. For a trip with no destination yet, set "openDestination" to true'
          : 'is given, but "openDestination" says that there is none',
      );
    }
    const attributes = this.columns(fields, 'attributes', warnings);
    const [from, to] = [placeOf(fields.from), placeOf(fields.to)];
    const places = { origin: placeOf(origin), destination: placeOf(destination), from, to };
    return { id, time, rider, vehicle: this.vehicleIn(fields), ...places, attributes };
  }

  /** A column of the pipeline's own that has this name keeps it, unless it is given among the attributes. */
  private vehicleIn({ vehicle, attributes }: Fields): unknown {
    const isColumn = this.settings.features.some(({ name }) => name === 'vehicle');
    return isColumn && !(isObject(attributes) && 'vehicle' in attributes) ? null : vehicle;
  }

  private reading(fields: Fields, warnings: string[]): Fields {
    this.noteStrangers(fields, warnings);
    const { id, time } = this.head(fields);
    const values = this.columns(fields, 'values', warnings);
    if (Object.keys(values).length === 0) {
      throw badField('values', `needs at least one of ${this.settings.features.map(({ name }) => name).join(', ')}`);
    }
    return { id, time, values };
  }

  /** The pipeline's own columns, which may stand in their group or beside the other fields. */
  private columns(fields: Fields, group: string, warnings: string[]): Fields {
    const grouped = fields[group] ?? null;
    if (grouped !== null && !isObject(grouped)) throw badField(group, 'must be an object');
    if (grouped !== null) this.noteStrangers(grouped, warnings);
    const values: Record<string, unknown> = {};
    for (const { name, kind } of this.settings.features) {
      const given = grouped?.[name] ?? fields[name];
      const path = grouped === null ? name : `${group}.${name}`;
      const field = new JsonField(path, typeof given === 'boolean' ? Number(given) : given);
      if (field.present) values[name] = kind === 'number' ? field.number() : field.text();
      else warnings.push(`"${name}" is missing.`);
    }
    return values;
  }

  private noteStrangers(fields: Fields, warnings: string[]): void {
    for (const name in fields) {
      if (!this.known.has(name) && warnings.length < 10) warnings.push(`"${name.slice(0, 64)}" is not used.`);
    }
  }
}

/** A query string has no objects, so `45.5,-73.6` stands for coordinates. */
function placeOf(given: unknown): unknown {
  const point = typeof given === 'string' && given.includes(',') ? POINT.exec(given) : null;
  return point === null ? given : { latitude: Number(point[1]), longitude: Number(point[2]) };
}

function saysOpen(given: unknown): boolean {
  const word = isBlank(given) ? 'false' : String(given).toLowerCase();
  if (['true', '1', 'false', '0'].includes(word)) return word === 'true' || word === '1';
  throw badField('openDestination', 'must be true or false');
}

function isBlank(given: unknown): boolean {
  return (given ?? '') === '';
}
