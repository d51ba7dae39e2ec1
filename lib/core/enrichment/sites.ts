import type { Place } from '../../../schemas/events.ts';
import type { Station, Zone } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { isPossiblePoint } from '../../base/geo/geodesic.ts';
import { hashText } from '../../base/text/hash-text.ts';
import { ZoneIndex } from '../zones/zone-index.ts';
import { SharedPlace } from './shared-place.ts';
import type { Site } from './site.ts';
import { addToTimeline, heldAt } from './timeline.ts';

/** What one spelling of an id stands for. */
interface Lookup {
  readonly id: string;
  readonly slot: number;
  readonly listed: readonly Station[];
  readonly observed: readonly Station[];
  last: Site | null;
  /** Of a listed station that has never moved. */
  fixed: Site | null;
}

/** Producers can invent ids without end, so the look-ups are a cache. */
const CACHED_IDS = 100_000;

/** Turns the places of events into sites, from the stations' history and the zones. */
export class Sites {
  readonly #listed = new Map<string, Station[]>();
  readonly #observed = new Map<string, Station[]>();
  readonly #zones = new Map<string, Zone>();
  readonly #byStation = new Map<string, Lookup>();
  readonly #byZone = new Map<string, Site>();
  #zoneIndex: ZoneIndex | null = null;
  /** A new list whenever zones are added. */
  zones: readonly Zone[] = [];
  #serial = 0;
  #edition = Symbol();

  add(stations: readonly Station[], zones: readonly Zone[]): void {
    for (const station of stations) {
      const timelines = station.observed ? this.#observed : this.#listed;
      const id = canonicalId(station.id);
      const timeline = timelines.get(id) ?? [];
      addToTimeline(timeline, station);
      timelines.set(id, timeline);
    }
    for (const zone of zones) this.#zones.set(zone.id, zone);
    if (zones.length > 0) {
      this.zones = [...this.#zones.values()];
      this.#zoneIndex = new ZoneIndex(this.zones);
    }
    this.#byStation.clear();
    this.#byZone.clear();
    this.#edition = Symbol();
  }

  /** A replayed row does not use observed stations: which of them are known depends on how the files were split. */
  resolve(place: Place, time: number, replayed: boolean): Site {
    return (place instanceof SharedPlace && place.siteIn(this.#edition)) || this.#find(place, time, replayed);
  }

  #find(place: Place, time: number, replayed: boolean): Site {
    const { station, zone, latitude, longitude } = place;
    const located = latitude !== null && longitude !== null && isPossiblePoint(latitude, longitude);
    if (!station) {
      if (located) return this.#site(zone ? canonicalId(zone) : '', false, -1, latitude, longitude);
      return zone ? this.#lasting(place, this.#zoneSite(zone)) : this.#site('', false, -1, Number.NaN, Number.NaN);
    }
    const lookup = this.#byStation.get(station) ?? this.#lookUp(station);
    if (located) return this.#lasting(place, this.#stationSite(lookup, latitude, longitude));
    if (lookup.fixed !== null) return this.#lasting(place, lookup.fixed);
    const held = heldAt(lookup.listed, time) ?? (replayed ? undefined : heldAt(lookup.observed, time));
    const known = held !== undefined && isPossiblePoint(held.latitude, held.longitude);
    const site = this.#stationSite(lookup, known ? held.latitude : Number.NaN, known ? held.longitude : Number.NaN);
    if (lookup.listed.length === 1 && lookup.listed[0].validFrom === 0) lookup.fixed = site;
    return site;
  }

  /** The stations that have coordinates at `time`. */
  stationsAt(time: number): Station[] {
    const ids = new Set([...this.#listed.keys(), ...this.#observed.keys()]);
    return [...ids]
      .flatMap((id) => heldAt(this.#listed.get(id) ?? [], time) ?? heldAt(this.#observed.get(id) ?? [], time) ?? [])
      .filter(({ latitude, longitude }) => isPossiblePoint(latitude, longitude));
  }

  /** For a site that the place has at any time. */
  #lasting(place: Place, site: Site): Site {
    if (place instanceof SharedPlace) place.remember(this.#edition, site);
    return site;
  }

  #stationSite(lookup: Lookup, latitude: number, longitude: number): Site {
    const { last } = lookup;
    if (last !== null && Object.is(last.latitude, latitude) && Object.is(last.longitude, longitude)) return last;
    lookup.last = this.#site(lookup.id, true, lookup.slot, latitude, longitude);
    return lookup.last;
  }

  #lookUp(spelling: string): Lookup {
    if (this.#byStation.size >= CACHED_IDS) this.#byStation.clear();
    const id = canonicalId(spelling);
    const listed = this.#listed.get(id) ?? [];
    const lookup = {
      id,
      slot: this.#byStation.size,
      listed,
      observed: this.#observed.get(id) ?? [],
      last: null,
      fixed: null,
    };
    this.#byStation.set(spelling, lookup);
    return lookup;
  }

  #zoneSite(spelling: string): Site {
    const cached = this.#byZone.get(spelling);
    if (cached !== undefined) return cached;
    if (this.#byZone.size >= CACHED_IDS) this.#byZone.clear();
    const id = canonicalId(spelling);
    const found = this.#zoneIndex?.byId(id);
    const { latitude, longitude } = found ?? { latitude: Number.NaN, longitude: Number.NaN };
    const site = this.#site(id, false, this.#byZone.size, latitude, longitude, found?.zone);
    this.#byZone.set(spelling, site);
    return site;
  }

  #site(id: string, isStation: boolean, slot: number, latitude: number, longitude: number, within?: Zone): Site {
    const zone = within ?? (Number.isNaN(latitude) ? null : this.#zoneIndex?.at(latitude, longitude));
    return {
      id,
      key: id === '' ? 0 : hashText(id),
      isStation,
      latitude,
      longitude,
      zoneName: zone?.name ?? '',
      slot,
      serial: slot < 0 ? 0 : ++this.#serial,
    };
  }
}
