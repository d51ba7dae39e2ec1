import type { Explanation } from './online-model.ts';

/** Adds up the strengths of equal names and turns them into shares, strongest first. */
export function strongest(
  strengths: readonly (readonly [feature: string, strength: number])[],
): Explanation['strongest'] {
  const sums = new Map<string, number>();
  let total = 0;
  for (const [feature, strength] of strengths) {
    if (!(strength > 0)) continue;
    sums.set(feature, (sums.get(feature) ?? 0) + strength);
    total += strength;
  }
  return [...sums].map(([feature, sum]) => ({ feature, share: sum / total })).sort((a, b) => b.share - a.share);
}
