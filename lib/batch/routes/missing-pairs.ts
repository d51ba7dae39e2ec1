import { canonicalId } from '../../base/geo/canonical-id.ts';
import type { Point } from '../../base/geo/geodesic.ts';

/** Canonical station or zone ids. */
export interface Pair {
  readonly origin: string;
  readonly destination: string;
}

export interface RiddenPair extends Pair {
  readonly trips: number;
  /** Null where the place has no coordinates. */
  readonly from: Point | null;
  readonly to: Point | null;
}

export interface MissingPair extends RiddenPair {
  readonly from: Point;
  readonly to: Point;
}

export function pairKey({ origin, destination }: Pair): string {
  return JSON.stringify([origin, destination]);
}

/** Tells whether a table has a pair, however it spells the ids. */
export function amongRoutes(routes: readonly Pair[]): (pair: Pair) => boolean {
  const keys = new Set(
    routes.map((route) => pairKey({ origin: canonicalId(route.origin), destination: canonicalId(route.destination) })),
  );
  return (pair) => keys.has(pairKey(pair));
}

/** The pairs to ask for, busiest first, and how many more cannot be asked for because a place is unknown. */
export function missingPairs(
  ridden: readonly RiddenPair[],
  isKnown: (pair: Pair) => boolean,
): { pairs: MissingPair[]; unlocated: number } {
  const missing = ridden.filter((pair) => pair.origin !== pair.destination && !isKnown(pair));
  const pairs = missing.filter((pair): pair is MissingPair => pair.from !== null && pair.to !== null);
  const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);
  pairs.sort((a, b) => b.trips - a.trips || byText(a.origin, b.origin) || byText(a.destination, b.destination));
  return { pairs, unlocated: missing.length - pairs.length };
}
