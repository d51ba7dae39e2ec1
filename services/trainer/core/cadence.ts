// When things happen, always as a count of learned examples: the wall clock and fetch sizes have no say.
import { clamp } from '../../../lib/core/models/clamp.ts';

/** Until then a version is too young for a trial. Only readings get such versions, as they have no first guess. */
export const INFANCY = 16;

/** Examples from one version to the next: often while the model is young, and at a bounded rate later. */
export function versionInterval(learned: number): number {
  return clamp(Math.round(learned * 0.006), Math.min(learned, INFANCY), 8192);
}

/** Unseen examples on which a new version is tried before it may serve. Never more than the interval. */
export function trialLength(learned: number): number {
  return learned < INFANCY ? 0 : clamp(Math.round(versionInterval(learned) / 8), 8, 128);
}

/** The evidence that drift needs. A version's bias lasts until the next one mends it, and is no drift. */
export function driftPatience(learned: number): number {
  return versionInterval(learned) / 8;
}

/** Examples from one full-batch evaluation to the next. Windows overlap, so that every example is in one. */
export function evaluationInterval(learned: number, window: number): number {
  return clamp(Math.round(learned * 0.1), 50, window / 2);
}
