import type { Features } from '../../../schemas/examples.ts';
import type { ScoreGroup } from '../../../schemas/results.ts';

// Positions in a trip's features. The pipeline's own `features` follow from TRIP_FEATURE_COUNT on; a reading has
// those alone, from 0. A category is its `hashText`, and NaN is missing. Stored models depend on this layout.

/** `hashText` of the station or zone id; 0 for a place that has coordinates only. */
export const ORIGIN_KEY = 0;
export const DESTINATION_KEY = 1;
export const ORIGIN_LATITUDE = 2;
export const ORIGIN_LONGITUDE = 3;
export const DESTINATION_LATITUDE = 4;
export const DESTINATION_LONGITUDE = 5;
/** NaN where a place is unknown. */
export const GEODESIC_METRES = 6;
/** NaN where the route table lacks the pair. */
export const ROUTE_METRES = 7;
export const ROUTE_SECONDS = 8;
/** Local time of day, from 0 up to 24, with its fraction. */
export const HOUR = 9;
/** Local days since 1970-01-01; see `weekdayOf`. */
export const DAY = 10;
/** An index into RIDER_KINDS. */
export const RIDER = 11;
/** 1 where the trip returns to its station, else 0. */
export const ROUND_TRIP = 12;
/** `hashText` of the zone that holds the place; 0 for none. */
export const ORIGIN_ZONE_KEY = 13;
export const DESTINATION_ZONE_KEY = 14;
export const TRIP_FEATURE_COUNT = 15;

export const RIDER_KINDS = ['unknown', 'member', 'casual', 'other'] as const;

/** The route's metres, or else the geodesic; NaN where neither is known. */
export function distanceMetres(features: Features): number {
  const route = features[ROUTE_METRES];
  return Number.isNaN(route) ? features[GEODESIC_METRES] : route;
}

export function scoreGroupOf(features: Features): ScoreGroup {
  if (features[ROUND_TRIP] === 1) return 'round_trip';
  return Number.isNaN(features[GEODESIC_METRES]) ? 'unknown_place' : 'headline';
}
