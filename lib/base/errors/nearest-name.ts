import { closest, distance } from 'fastest-levenshtein';

/** The name that a typo most likely meant, if one is close. */
export function nearestName(typed: string, names: readonly string[]): string | null {
  if (names.length === 0) return null;
  const lower = names.map((name) => name.toLowerCase());
  const nearest = closest(typed.toLowerCase(), lower);
  return distance(typed.toLowerCase(), nearest) <= Math.max(2, typed.length / 3) ? names[lower.indexOf(nearest)] : null;
}
