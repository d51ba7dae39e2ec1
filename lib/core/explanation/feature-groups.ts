import type { StreamKind } from '../../../schemas/events.ts';
import { readingPlaces, TRIP, TRIP_FEATURE_COUNT, type TripFeature } from '../features/features.ts';
import { type EnrichmentSettings, streamKindOf } from '../settings/model-settings.ts';
import { columnGroups, type FeatureGroup } from './contributions.ts';

/** From what most decides a trip's duration to what least does. */
const TRIP_GROUPS: Readonly<Record<string, readonly TripFeature[]>> = {
  distance: ['geodesicMetres', 'routeMetres', 'routeSeconds', 'roundTrip'],
  places: [
    'originKey',
    'destinationKey',
    'originLatitude',
    'originLongitude',
    'destinationLatitude',
    'destinationLongitude',
  ],
  hour: ['hour'],
  day: ['day'],
  rider: ['rider'],
  vehicle: ['vehicle'],
};

export const CONDITIONS = 'conditions';
const [RECENT_OUTCOMES, TIME_OF_WEEK] = ['recent_outcomes', 'time_of_week'];

const GROUPS: Readonly<Record<StreamKind, (columns: EnrichmentSettings['features']) => FeatureGroup[]>> = {
  trips: (columns) => [
    ...Object.entries(TRIP_GROUPS).map(([name, features]) => ({ name, places: features.map((each) => TRIP[each]) })),
    ...columnGroups(columns, TRIP_FEATURE_COUNT, [...Object.keys(TRIP_GROUPS), CONDITIONS]),
  ],
  readings: (columns) => columnGroups(columns, 0, [RECENT_OUTCOMES, TIME_OF_WEEK]),
};

/** A stream's features in the user's words. */
export const featureGroupsOf = (settings: EnrichmentSettings): FeatureGroup[] =>
  GROUPS[streamKindOf(settings)](settings.features);

/** What the memory of recent outcomes adds to the answer that the features give. That of trips reads no feature of its own. */
export function memoryGroupsOf(settings: EnrichmentSettings): FeatureGroup[] {
  if (streamKindOf(settings) === 'trips') return [{ name: CONDITIONS, places: [] }];
  const { time, hourOfWeek } = readingPlaces(settings);
  return [
    { name: RECENT_OUTCOMES, places: [time] },
    { name: TIME_OF_WEEK, places: [hourOfWeek] },
  ];
}
