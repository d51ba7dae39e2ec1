import type {
  Attributes,
  EndEvent,
  PipelineEvent,
  Place,
  Reading,
  StartEvent,
  TripStarted,
} from '../../../schemas/events.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import type { Reference, Station } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { hashText } from '../../base/text/hash-text.ts';
import { DAY_MS, HOUR_MS } from '../../base/time/time-units.ts';
import { TimeZone } from '../../base/time/time-zone.ts';
import type { EnrichmentSettings, FeatureColumn } from '../settings/pipeline-settings.ts';
import { Distances } from './distances.ts';
import { riderKindOf } from './rider-kind.ts';
import { type Site, Sites } from './sites.ts';
import { type ValidationError, validationErrorOf } from './validation-error.ts';

/** Few enough that the examples are still in the processor's cache when they are used. */
const SLICE_EVENTS = 256;

/** Turns events into examples and outcomes. It keeps nothing of any trip, and does no I/O. */
export class Enricher {
  readonly #settings: EnrichmentSettings;
  readonly #timeZone: TimeZone;
  readonly #sites = new Sites();
  readonly #distances = new Distances();

  constructor(settings: EnrichmentSettings, reference: Partial<Reference> = {}) {
    this.#settings = settings;
    this.#timeZone = new TimeZone(settings.timezone);
    this.add(reference);
  }

  add({ stations = [], routes = [], zones = [] }: Partial<Reference>): void {
    this.#sites.add(stations, zones);
    this.#distances.add(routes);
  }

  stations(time: number): Station[] {
    return this.#sites.stationsAt(time);
  }

  validationError(event: PipelineEvent): ValidationError | null {
    return validationErrorOf(event, this.#settings);
  }

  /** As `start` and `end` on each event, but faster. */
  *inSlices(events: readonly PipelineEvent[]): Generator<(Example | Outcome)[]> {
    for (let from = 0; from < events.length; from += SLICE_EVENTS) {
      yield this.#enrichAll(events.slice(from, from + SLICE_EVENTS));
    }
  }

  start(event: StartEvent): Example {
    if (event.type === 'Reading') return this.#reading(event);
    return this.#trip(event, this.#siteOf(event.origin, event), this.#siteOf(event.destination, event));
  }

  end(event: EndEvent): Outcome {
    const { id, time, sequence } = event;
    if (event.type === 'ReadingOutcome')
      return { type: 'Outcome', id, time, sequence, value: event.value, destination: '' };
    const place = event.destination?.station || event.destination?.zone;
    const destination = place ? canonicalId(place) : '';
    return { type: 'Outcome', id, time, sequence, value: event.durationSeconds, destination };
  }

  #enrichAll(events: readonly PipelineEvent[]): (Example | Outcome)[] {
    const sites: Site[] = [];
    for (const event of events) {
      if (event.type === 'TripStarted')
        sites.push(this.#siteOf(event.origin, event), this.#siteOf(event.destination, event));
    }
    this.#distances.fetch(sites);
    const items = new Array<Example | Outcome>(events.length);
    for (let index = 0, next = 0; index < events.length; index++) {
      const event = events[index];
      if (event.type === 'TripStarted') items[index] = this.#trip(event, sites[next++], sites[next++]);
      else items[index] = event.type === 'Reading' ? this.#reading(event) : this.end(event);
    }
    return items;
  }

  #siteOf(place: Place, { time, sequence }: TripStarted): Site {
    return this.#sites.resolve(place, time, sequence !== null);
  }

  #trip(event: TripStarted, origin: Site, destination: Site): Example {
    const { id, time, sequence } = event;
    const distances = this.#distances;
    distances.measure(origin, destination, time);
    // Only a station shows a return: a zone is wide, and operators round the coordinates of dockless trips.
    const roundTrip = origin.isStation && destination.isStation && origin.id === destination.id;
    const localTime = time + this.#timeZone.offsetMs(time);
    const day = Math.floor(localTime / DAY_MS);
    // In the order of lib/core/features/features.ts.
    const features = [
      origin.key,
      destination.key,
      origin.latitude,
      origin.longitude,
      destination.latitude,
      destination.longitude,
      distances.geodesicMetres,
      distances.routeMetres,
      distances.routeSeconds,
      (localTime - day * DAY_MS) / HOUR_MS,
      day,
      riderKindOf(event.rider),
      roundTrip ? 1 : 0,
      origin.zoneKey,
      destination.zoneKey,
    ];
    for (const column of this.#settings.features) features.push(featureOf(column, event.attributes));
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

  #reading({ id, time, sequence, values }: Reading): Example {
    const features = this.#settings.features.map((column) => featureOf(column, values));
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
  if (value === null || (typeof value === 'string' && value.trim() === '')) return Number.NaN;
  if (kind === 'category') return hashText(canonicalId(String(value)));
  const number = Number(value);
  // Adding 0 turns -0 into 0, which is how a snapshot would give it back.
  return Number.isFinite(number) ? number + 0 : Number.NaN;
}
