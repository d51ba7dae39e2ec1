import type { Features } from '../../../../schemas/examples.ts';
import { distanceMetres } from '../../features/features.ts';
import type { DurationLimits } from '../../settings/model-settings.ts';
import { plausibleMetres } from './duration-limits.ts';
import { ONE_WAY, shapeOf } from './trip-kind.ts';

// What every model believes before its first trip: a city pace of 13 km/h, and time to set off and to park.
export const SECONDS_PER_METRE = 0.28;
export const SETTING_OFF_METRES = 300;
/** Stands for the distance of a round trip, or of one with an unknown place. */
const USUAL_METRES = 3000;
export const USUAL_SECONDS = SECONDS_PER_METRE * USUAL_METRES;

/** The metres that a trip's duration is about proportional to. */
export function effortMetres(features: Features, limits: DurationLimits): number {
  return shapeOf(features) === ONE_WAY
    ? plausibleMetres(distanceMetres(features), limits) + SETTING_OFF_METRES
    : USUAL_METRES;
}
