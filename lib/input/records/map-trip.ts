import { NOWHERE, type PipelineEvent, type Place } from '../../../schemas/events.ts';
import { DAY_MS } from '../../base/time/time-units.ts';
import { NameMeaning, type Side } from '../columns/name-meaning.ts';
import { describeOwnColumns } from '../columns/spare-columns.ts';
import { mayBeVehicleId } from '../columns/vehicle-column.ts';
import { riderWord } from '../trips/trip-sql.ts';
import { quoted } from '../wording.ts';
import { describePlaceFields, placeIn } from './record-places.ts';
import { durationIn, type TimeFields, timeIn } from './record-values.ts';
import { CLOUD_TIME, describeTimeFields, type RecordView, type Taken, valuesIn } from './record-view.ts';
import type { TripPart } from './trip-part.ts';

const CLOUD_SUBJECT = '@subject';
/** Of one event in a shared ride. */
const MOST_IDS = 100;
const SUBJECTS = { start: 'starts', end: 'ends', finished: 'finished trips' };

export function mapTrip(view: RecordView, part: TripPart): Taken {
  const { event } = view;
  const trip = new TripReading(view, part);
  const ids = trip.ids();
  const first = trip.event(ids[0]);
  const isTold = event !== null && event.meaning === (part === 'start' ? 'start' : 'end');
  const condition = isTold ? ` where ${quoted(event.field)} is ${quoted(event.value)}` : '';
  return {
    events: ids.map((id) => ({ ...first, id })),
    understood: `${SUBJECTS[part]}${condition}: ${trip.said.join('; ')}`,
  };
}

/** Reads one record's fields, and notes each that it uses. */
class TripReading {
  readonly said: string[] = [];
  readonly #view: RecordView;
  readonly #part: TripPart;

  constructor(view: RecordView, part: TripPart) {
    this.#view = view;
    this.#part = part;
  }

  ids(): string[] {
    const { fields, layout, context } = this.#view;
    const field = layout.id ?? (fields.text(CLOUD_SUBJECT) ? CLOUD_SUBJECT : null);
    const ids = fields.list(field);
    if (field === null || ids.length === 0) {
      if (this.#part === 'finished') return [context.reference];
      return field === null ? fields.lack('the id that ties an end to its start', 'id') : fields.refuse(field, 'an id');
    }
    this.said.push(`id ${quoted(field)}`);
    return ids.length > MOST_IDS ? fields.refuse(field, `at most ${MOST_IDS} ids`) : ids;
  }

  event(id: string): PipelineEvent {
    const { fields, layout, clock } = this.#view;
    const head = { id, sequence: null };
    switch (this.#part) {
      case 'start':
        return { type: 'TripStarted', ...head, time: this.#time('start') ?? this.#lackTime('start'), ...this.#trip() };
      case 'end': {
        const time = this.#time('end') ?? this.#lackTime('end');
        const durationSeconds = this.#duration(timeIn(fields, layout.start, clock), time);
        return { type: 'TripEnded', ...head, time, durationSeconds, destination: this.#place('destination') };
      }
      case 'finished':
        return { type: 'TripFinished', ...head, ...this.#span(), ...this.#trip() };
    }
  }

  /** Any two of the start, the end and the duration give the third. */
  #span() {
    const { start: from, time, end: to } = this.#view.layout;
    const start = this.#time('start');
    if (start === null && from !== null) this.#lackTime('start');
    let end = this.#time('end', start ?? undefined);
    // An end that is only a time of day has the start's date.
    if (start !== null && end !== null && to?.field === (from ?? time)?.field && end < start - DAY_MS / 2)
      end += DAY_MS;
    const durationSeconds = this.#duration(start, start === null ? null : end);
    const ms = durationSeconds === null ? null : Math.round(1000 * durationSeconds);
    const begun = start ?? (end !== null && ms !== null ? end - ms : this.#lackTime('start'));
    return { time: begun, endTime: end ?? begun + (ms ?? this.#lackTime('end')), durationSeconds };
  }

  #trip() {
    const { fields, layout, options } = this.#view;
    const origin = this.#place('origin') ?? this.#lackOrigin();
    const destination = this.#place('destination') ?? NOWHERE;
    if (destination === NOWHERE) this.said.push(this.#part === 'start' ? 'destination open' : 'no destination');
    const rider = layout.rider === null ? '' : riderWord(layout.rider, fields.text(layout.rider));
    if (rider !== '') this.said.push(`rider ${quoted(layout.rider ?? '')}`);
    const attributes = valuesIn(this.#view, options.passesAll ? fields.names : []);
    const vehicle = this.#vehicle();
    this.said.push(...describeOwnColumns(options.features, this.#spareFields()));
    return { origin, destination, rider: rider || null, vehicle, attributes };
  }

  #spareFields(): string[] {
    const { fields, layout, event, options } = this.#view;
    const places = [layout.origin, layout.destination].flatMap((place) =>
      place ? describePlaceFields(fields, place) : [],
    );
    const own = options.features.map(({ name }) => fields.find(name));
    const used = [layout.id, layout.duration, layout.rider, layout.vehicle, event?.field, ...own];
    return layout.spare.filter((name) => !used.includes(name) && !places.some((place) => place.includes(quoted(name))));
  }

  #vehicle(): string | null {
    const { fields, layout, options } = this.#view;
    if (layout.vehicle === null) return null;
    const text = fields.text(layout.vehicle);
    if (text === '' || (!options.columns?.vehicle && mayBeVehicleId(layout.vehicle, text))) return null;
    this.said.push(`vehicle ${quoted(layout.vehicle)}`);
    return text;
  }

  /** A time that is named for neither end is the event's. In a row it is the start's, unless another is named so. */
  #timeFields(side: Side): TimeFields[] {
    const { fields, layout, event } = this.#view;
    const isOwn =
      this.#part === 'finished' && side === 'end'
        ? event?.meaning === 'end' && layout.start !== null
        : layout[side] === null || event?.meaning === side;
    const own = isOwn ? [layout.time, fields.text(CLOUD_TIME.field) ? CLOUD_TIME : null] : [];
    return [layout[side], ...own].filter((from) => from !== null);
  }

  #time(side: Side, start?: number): number | null {
    const { fields, clock } = this.#view;
    for (const from of this.#timeFields(side)) {
      let time = timeIn(fields, from, clock);
      // An end in the hour that autumn repeats is in its second pass if the first came before the start.
      if (time !== null && start !== undefined && time < start)
        time = timeIn(fields, from, { ...clock, near: start + DAY_MS / 2 });
      if (time === null) continue;
      this.said.push(`${side} ${describeTimeFields(from, this.#view)}`);
      return time;
    }
    return null;
  }

  #duration(start: number | null, end: number | null): number | null {
    const { fields, layout, options } = this.#view;
    const stated = durationIn(fields, layout.duration, { start, end }, options);
    if (stated !== null) this.said.push(`duration ${quoted(layout.duration ?? '')} (${stated.unit})`);
    return stated?.seconds ?? null;
  }

  #place(end: 'origin' | 'destination'): Place | null {
    const { fields, layout } = this.#view;
    const [from, place] = [layout[end], placeIn(fields, layout[end])];
    if (from && place) this.said.push(`${end === 'origin' ? 'from' : 'to'} ${describePlaceFields(fields, from)}`);
    return place;
  }

  #lackTime(side: Side): never {
    const { fields, event } = this.#view;
    const [from] = this.#timeFields(side);
    return from ? fields.refuse(from.field, 'a time') : fields.lack(`the time of the ${side}`, event ? 'time' : side);
  }

  #lackOrigin(): never {
    const { fields, layout, event } = this.#view;
    const places = fields.names.flatMap((name) => {
      const meaning = new NameMeaning(name);
      const isPlace = meaning.has('station', 'place', 'zone', 'latitude', 'point') || /^(origin|from)$/i.test(name);
      return isPlace ? [{ name, side: meaning.side ?? (event && 'start') }] : [];
    });
    const { station, name, zone } = layout.origin ?? {};
    const field = station ?? name ?? zone ?? places.find((each) => each.side === 'start' && !fields.text(each.name));
    if (field) return fields.refuse(field.name, 'a place');
    const needsEvent = layout.start === null && places.some(({ side }) => side === null);
    return needsEvent
      ? fields.lack('the event, which tells a start from an end', 'event')
      : fields.lack('the origin', 'origin');
  }
}
