import type { DurationLimits } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';

/** No street trip averages more, so a longer distance comes from a wrong coordinate. */
const TOP_METRES_PER_SECOND = 30;

export function withinLimits(seconds: number, limits: DurationLimits): number {
  return clamp(seconds, limits.minDurationSeconds, limits.maxDurationSeconds);
}

/** The trip's distance, capped at what the longest duration allows. NaN where it is unknown. */
export function plausibleMetres(metres: number, limits: DurationLimits): number {
  return clamp(metres, 0, TOP_METRES_PER_SECOND * limits.maxDurationSeconds);
}

/** A limit of 0 lets instant trips through, and they have no logarithm. */
export function logSeconds(seconds: number): number {
  return Math.log(Math.max(seconds, 1));
}
