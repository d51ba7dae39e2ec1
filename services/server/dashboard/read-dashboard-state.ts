import { canonicalId } from '../../../lib/base/geo/canonical-id.ts';
import type { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { isSimulated } from '../../../lib/input/simulation/is-simulated.ts';
import type { Station } from '../../../schemas/reference.ts';
import { locateZone } from '../locate-zone.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { PlaceErrors } from '../monitor/place-errors.ts';
import type { ServerSource } from '../server-source.ts';
import type { DashboardState, MapPlace } from './dashboard-state.ts';
import { problemsOf } from './problems.ts';
import { zoneShapes } from './zone-shapes.ts';

/** More dots than this cannot be told apart, and slow a phone down. */
const MOST_PLACES = 3000;

export function readDashboardState(source: ServerSource, monitor: Monitor): DashboardState {
  const { name, label, settings, enricher, serving, progress, lag = null, problems = [], segments = null } = source;
  const state = monitor.state();
  const stations = enricher?.stations(monitor.time ?? Infinity) ?? [];
  return {
    ...state,
    name,
    label,
    simulated: source.simulated || isSimulated(stations),
    settings,
    serving: serving?.info ?? null,
    progress,
    lag,
    problems: [...problems, ...(settings ? problemsOf(state, longestWaitOf(settings), progress === 1) : [])],
    segments,
    zones: zoneShapes(enricher?.zones ?? []),
    places: enricher ? busiestPlaces(enricher, stations, monitor.places) : [],
  };
}

const longestWaitOf = (settings: PipelineSettings): number =>
  ({ trips: settings.maxDurationSeconds, readings: settings.expirySeconds })[streamKindOf(settings)];

function busiestPlaces(enricher: Enricher, stations: readonly Station[], errors: PlaceErrors): MapPlace[] {
  const places = new Map<string, MapPlace>();
  const add = (
    id: string,
    { name, latitude, longitude }: Pick<Station, 'name' | 'latitude' | 'longitude'>,
    isZone: boolean,
  ): void => {
    const { trips = 0, mae = null } = errors.of(id) ?? {};
    places.set(id, { id, name: name || id, latitude, longitude, trips, mae, isZone });
  };
  for (const station of stations) add(canonicalId(station.id), station, false);
  for (const id of errors.ids()) {
    const zone = places.has(id) ? null : locateZone(enricher, id);
    if (zone) add(id, zone, true);
  }
  return [...places.values()].sort((a, b) => b.trips - a.trips).slice(0, MOST_PLACES);
}
