import type { StreamKind } from '../../../schemas/events.ts';
import type { Features } from '../../../schemas/examples.ts';
import { type EnrichmentSettings, streamKindOf } from '../settings/model-settings.ts';

/**
 * A trip's built-in features, in the order in which they are stored. The pipeline's own `features` follow them.
 * A category is its `hashText`, and NaN is missing. Add a new feature at the end: see `inCurrentLayout`.
 */
const TRIP_FEATURES = [
  // The station or zone id; 0 for a place that has coordinates only. See also `isOpenTrip`.
  'originKey',
  'destinationKey',
  'originLatitude',
  'originLongitude',
  'destinationLatitude',
  'destinationLongitude',
  // NaN where a place is unknown.
  'geodesicMetres',
  // NaN where the route table lacks the pair.
  'routeMetres',
  'routeSeconds',
  // Local time of day, from 0 up to 24, with its fraction.
  'hour',
  // Local days since 1970-01-01; see `weekdayOf`.
  'day',
  // An index into RIDER_KINDS.
  'rider',
  // 1 where the trip returns to its station, else 0.
  'roundTrip',
  // Nothing writes or reads these two. Examples on the topic have them, so their positions stay taken.
  null,
  null,
  // 1 for a trip that was told only once it was over. It is for scoring: no model may read it.
  'afterTheFact',
  // The kind of vehicle, as a category.
  'vehicle',
] as const;

export type TripFeature = NonNullable<(typeof TRIP_FEATURES)[number]>;

/** Where each is in a trip's features, as in `features[TRIP.hour]`. */
export const TRIP = Object.fromEntries(
  TRIP_FEATURES.flatMap((name, position) => (name === null ? [] : [[name, position]])),
) as Readonly<Record<TripFeature, number>>;

export const TRIP_FEATURE_COUNT = TRIP_FEATURES.length;

export const RIDER_KINDS = ['unknown', 'member', 'casual', 'other'] as const;

/** A reading's built-in features. They follow the pipeline's own, and are NaN where readings have no clock. */
const READING_FEATURES = [
  // Milliseconds since 1970.
  'time',
  // Local hours since Monday began, from 0 up to 168, with their fraction.
  'hourOfWeek',
] as const;

/** Readings with no time column are numbered in seconds from 1970 on, so a time before this is no clock's. */
export const UNDATED_BEFORE_MS = Date.UTC(1980, 0);

/** As a reading's `time`, asks for the answer that its columns give alone. Only explanations do. */
export const WITHOUT_MEMORY = -1;

/** Where each is in a reading's features. `series` is -1 where all readings are of one machine. */
export function readingPlaces({ features }: Pick<EnrichmentSettings, 'features'>) {
  return { series: features.findIndex(({ series }) => series), time: features.length, hourOfWeek: features.length + 1 };
}

/** The names of the built-in features, by position. */
export type Layout = readonly (string | null)[];

const LAYOUTS: Readonly<Record<StreamKind, Layout>> = { trips: TRIP_FEATURES, readings: READING_FEATURES };

export const layoutOf = (settings: EnrichmentSettings): Layout => LAYOUTS[streamKindOf(settings)];

/**
 * Restates features that were `written` in another layout, with NaN for those that it lacked. An example on the topic
 * names no layout, but as features are only ever added at the end, its length tells how many it had.
 */
export function inCurrentLayout(features: Features, settings: EnrichmentSettings, written?: Layout): Features {
  const current = layoutOf(settings);
  const builtIn = features.length - settings.features.length;
  const names = written ?? current.slice(0, builtIn);
  const restated = (values: Features): number[] => current.map((name) => values[names.indexOf(name)] ?? Number.NaN);
  if (streamKindOf(settings) === 'trips') return [...restated(features), ...features.slice(builtIn)];
  const own = settings.features.length;
  return [...features.slice(0, own), ...restated(features.slice(own))];
}

/** Whether the trip had no destination at its start. */
export const isOpenTrip = (features: Features): boolean => Number.isNaN(features[TRIP.destinationKey]);

/** The route's metres, or else the geodesic; NaN where neither is known. */
export function distanceMetres(features: Features): number {
  const route = features[TRIP.routeMetres];
  return Number.isNaN(route) ? features[TRIP.geodesicMetres] : route;
}
