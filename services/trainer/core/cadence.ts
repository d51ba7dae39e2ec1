// When things happen, always as a count of learned examples: the wall clock and fetch sizes have no say.

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, Math.round(value)));

/** Examples from one version to the next: often while the model is young, and at a bounded rate later. */
export function versionInterval(learned: number): number {
  return clamp(learned * 0.0025, 8, 4096);
}

/** Unseen examples on which a new version is tried before it may serve. Never more than the interval. */
export function trialLength(learned: number): number {
  return clamp(versionInterval(learned) / 4, 8, 128);
}

/** Examples from one full-batch evaluation to the next. Windows overlap, so that every example is in one. */
export function evaluationInterval(learned: number, window: number): number {
  return clamp(learned * 0.1, 50, window / 2);
}
