import {
  type Attributes,
  type EndEvent,
  isNowhere,
  isStart,
  type PipelineEvent,
  type Place,
  type Reading,
  type StartEvent,
  type TripFinished,
  type TripStarted,
} from '../../../schemas/events.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import type { Reference, ReferenceOffsets, Station } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { DAY_MS, HOUR_MS } from '../../base/time/time-units.ts';
import { TimeZone } from '../../base/time/time-zone.ts';
import { categoryOf } from '../features/category.ts';
import { TRIP, TRIP_FEATURE_COUNT, UNDATED_BEFORE_MS } from '../features/features.ts';
import type { EnrichmentSettings, FeatureColumn } from '../settings/pipeline-settings.ts';
import { Distances } from './distances.ts';
import { riderKindOf } from './rider-kind.ts';
import type { Site } from './site.ts';
import { Sites } from './sites.ts';
import { type ValidationError, validationErrorOf } from './validation-error.ts';
import { vehicleKindOf } from './vehicle-kind.ts';

/** Few enough that the examples are still in the processor's cache when they are used. */
const SLICE_EVENTS = 256;
const FIRST_MONDAY_MS = Date.UTC(1970, 0, 5);

/** Turns events into examples and outcomes. It keeps nothing of any trip, and does no I/O. */
export class Enricher {
  /** In Kafka: how much of the stations and routes topics it has been given. Ends pass that on to the trainer. */
  tables: ReferenceOffsets | undefined;
  readonly #settings: EnrichmentSettings;
  readonly #timeZone: TimeZone;
  readonly #sites = new Sites();
  readonly #distances = new Distances();
  readonly #blankTrip: readonly number[];

  constructor(settings: EnrichmentSettings, reference: Partial<Reference> = {}) {
    this.#settings = settings;
    this.#timeZone = new TimeZone(settings.timezone);
    this.#blankTrip = new Array(TRIP_FEATURE_COUNT + settings.features.length).fill(Number.NaN);
    this.add(reference);
  }

  add({ stations = [], routes = [], zones = [] }: Partial<Reference>): void {
    this.#sites.add(stations, zones);
    this.#distances.add(routes);
  }

  get zones(): Reference['zones'] {
    return this.#sites.zones;
  }

  stations(time: number): Station[] {
    return this.#sites.stationsAt(time);
  }

  validationError(event: PipelineEvent): ValidationError | null {
    return validationErrorOf(event, this.#settings);
  }

  /** As `start` and `end` on each event. */
  *inSlices(events: readonly PipelineEvent[]): Generator<(Example | Outcome)[]> {
    for (let from = 0; from < events.length; from += SLICE_EVENTS) {
      yield this.#enrichAll(events.slice(from, from + SLICE_EVENTS));
    }
  }

  start(event: StartEvent | TripFinished): Example {
    switch (event.type) {
      case 'TripStarted':
      case 'TripFinished':
        return this.#trip(event, this.#siteOf(event.origin, event), this.#siteOf(event.destination, event));
      case 'Reading':
        return this.#reading(event);
    }
  }

  end(event: EndEvent | TripFinished): Outcome {
    const { id, sequence } = event;
    const time = event.type === 'TripFinished' ? event.endTime : event.time;
    switch (event.type) {
      case 'TripEnded':
      // Its start may have come by itself before, with no destination or another one.
      case 'TripFinished': {
        const { destination: place, durationSeconds: value } = event;
        if (place === null || isNowhere(place)) return { type: 'Outcome', id, time, sequence, value, destination: '' };
        const name = place.station || place.zone;
        const destination = name ? canonicalId(name) : '';
        return { type: 'Outcome', id, time, sequence, value, destination, arrival: { place, tables: this.tables } };
      }
      case 'ReadingOutcome':
        return { type: 'Outcome', id, time, sequence, value: event.value, destination: '' };
    }
  }

  /** The example that the trip's start would have given, had it named this destination. */
  ending(started: Example, place: Place): Example {
    const features = started.features.slice();
    const origin: Site = {
      id: started.origin,
      key: features[TRIP.originKey],
      // An example does not say whether its origin is a station. It is one if a station of that id is where it ends.
      isStation: true,
      latitude: features[TRIP.originLatitude],
      longitude: features[TRIP.originLongitude],
      zoneName: started.originZone,
      slot: -1,
      serial: 0,
    };
    const destination = this.#siteOf(place, started);
    this.#setDestination(features, origin, destination, started.time);
    return { ...started, destination: destination.id, destinationZone: destination.zoneName, features };
  }

  #enrichAll(events: readonly PipelineEvent[]): (Example | Outcome)[] {
    const sites: Site[] = [];
    for (const event of events) {
      if (event.type === 'TripStarted')
        sites.push(this.#siteOf(event.origin, event), this.#siteOf(event.destination, event));
    }
    this.#distances.prefetch(sites);
    const items = new Array<Example | Outcome>(events.length);
    for (let index = 0, next = 0; index < events.length; index++) {
      const event = events[index];
      if (event.type === 'TripStarted') items[index] = this.#trip(event, sites[next++], sites[next++]);
      else items[index] = isStart(event) ? this.start(event) : this.end(event);
    }
    return items;
  }

  #siteOf(place: Place, { time, sequence }: Pick<Example, 'time' | 'sequence'>): Site {
    return this.#sites.resolve(place, time, sequence !== null);
  }

  #trip(event: TripStarted | TripFinished, origin: Site, destination: Site): Example {
    const { id, time, sequence } = event;
    const localTime = time + this.#timeZone.offsetMs(time);
    const day = Math.floor(localTime / DAY_MS);
    const own = this.#settings.features;
    const features = this.#blankTrip.slice();
    features[TRIP.originKey] = origin.key;
    features[TRIP.originLatitude] = origin.latitude;
    features[TRIP.originLongitude] = origin.longitude;
    this.#setDestination(features, origin, destination, time);
    if (isNowhere(event.destination)) features[TRIP.destinationKey] = Number.NaN;
    features[TRIP.hour] = (localTime - day * DAY_MS) / HOUR_MS;
    features[TRIP.day] = day;
    features[TRIP.rider] = riderKindOf(event.rider);
    features[TRIP.vehicle] = vehicleKindOf(event.vehicle);
    features[TRIP.afterTheFact] = event.type === 'TripFinished' ? 1 : 0;
    for (let column = 0; column < own.length; column++) {
      features[TRIP_FEATURE_COUNT + column] = featureOf(own[column], event.attributes);
    }
    return {
      type: 'Example',
      id,
      time,
      sequence,
      origin: origin.id,
      destination: destination.id,
      originZone: origin.zoneName,
      destinationZone: destination.zoneName,
      features,
    };
  }

  #setDestination(features: number[], origin: Site, destination: Site, time: number): void {
    const distances = this.#distances;
    distances.measure(origin, destination, time);
    features[TRIP.destinationKey] = destination.key;
    features[TRIP.destinationLatitude] = destination.latitude;
    features[TRIP.destinationLongitude] = destination.longitude;
    features[TRIP.geodesicMetres] = distances.geodesicMetres;
    features[TRIP.routeMetres] = distances.routeMetres;
    features[TRIP.routeSeconds] = distances.routeSeconds;
    // Only a station shows a return: a zone is wide, and operators round the coordinates of dockless trips.
    features[TRIP.roundTrip] = origin.isStation && destination.isStation && origin.id === destination.id ? 1 : 0;
  }

  #reading({ id, time, sequence, values }: Reading): Example {
    const features = this.#settings.features.map((column) => featureOf(column, values));
    if (time < UNDATED_BEFORE_MS) features.push(Number.NaN, Number.NaN);
    else features.push(time, ((time + this.#timeZone.offsetMs(time) - FIRST_MONDAY_MS) % (7 * DAY_MS)) / HOUR_MS);
    return {
      type: 'Example',
      id,
      time,
      sequence,
      origin: '',
      destination: '',
      originZone: '',
      destinationZone: '',
      features,
    };
  }
}

function featureOf({ name, kind }: FeatureColumn, values: Attributes): number {
  const value = Object.hasOwn(values, name) ? values[name] : null;
  if (kind === 'category') return categoryOf(value);
  if (value === null || (typeof value === 'string' && value.trim() === '')) return Number.NaN;
  const number = Number(value);
  // Adding 0 turns -0 into 0, which is how a snapshot would give it back.
  return Number.isFinite(number) ? number + 0 : Number.NaN;
}
