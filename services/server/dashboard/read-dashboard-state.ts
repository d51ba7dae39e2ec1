import { canonicalId } from '../../../lib/base/geo/canonical-id.ts';
import type { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { isSimulated } from '../../../lib/input/simulation/is-simulated.ts';
import type { Station } from '../../../schemas/reference.ts';
import { locateZone } from '../locate-zone.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { PlaceErrors } from '../monitor/place-errors.ts';
import type { ServerSource } from '../server-source.ts';
import type { DashboardState, MapPlace } from './dashboard-state.ts';

/** More dots than this cannot be told apart, and slow a phone down. */
const MOST_PLACES = 3000;

export function readDashboardState(source: ServerSource, monitor: Monitor): DashboardState {
  const { name, label, settings, enricher, serving, progress, lag = null, problems = [] } = source;
  const stations = enricher?.stations(monitor.time ?? Infinity) ?? [];
  return {
    ...monitor.state(),
    name,
    label,
    simulated: source.simulated || isSimulated(stations),
    settings,
    serving: serving?.info ?? null,
    progress,
    lag,
    problems,
    places: enricher ? busiestPlaces(enricher, stations, monitor.places) : [],
  };
}

function busiestPlaces(enricher: Enricher, stations: readonly Station[], errors: PlaceErrors): MapPlace[] {
  const places = new Map<string, MapPlace>();
  const add = (id: string, { name, latitude, longitude }: Pick<Station, 'name' | 'latitude' | 'longitude'>): void => {
    const { trips = 0, mae = null } = errors.of(id) ?? {};
    places.set(id, { id, name: name || id, latitude, longitude, trips, mae });
  };
  for (const station of stations) add(canonicalId(station.id), station);
  for (const id of errors.ids()) {
    const zone = places.has(id) ? null : locateZone(enricher, id);
    if (zone) add(id, zone);
  }
  return [...places.values()].sort((a, b) => b.trips - a.trips).slice(0, MOST_PLACES);
}
