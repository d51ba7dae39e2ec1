export interface Spread {
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { min: sorted[0], median, max: sorted[sorted.length - 1] };
}

export const medianOf = (values: readonly number[]): number => spreadOf(values).median;

/** Round by round, so that a machine whose speed drifts moves both sides alike. */
export function ratioOf(numerators: readonly number[], denominators: readonly number[]): Spread {
  return spreadOf(numerators.map((value, i) => value / denominators[i]));
}

/** Such as `15.2× (14.8 to 16.0)`. */
export function spreadText({ min, median, max }: Spread, unit = '×'): string {
  const short = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
  return min === max ? `${short(median)}${unit}` : `${short(median)}${unit} (${short(min)} to ${short(max)})`;
}

/** Runs the sides in turn, `rounds` times, and gives each side's results. */
export async function inTurn<Side extends string, Result>(
  rounds: number,
  sides: Readonly<Record<Side, () => Promise<Result>>>,
): Promise<Record<Side, Result[]>> {
  const names = Object.keys(sides) as Side[];
  const results = Object.fromEntries(names.map((name) => [name, [] as Result[]])) as Record<Side, Result[]>;
  for (let round = 1; round <= rounds; round++) {
    for (const name of names) {
      process.stderr.write(`  round ${round} of ${rounds}: ${name}\n`);
      results[name].push(await sides[name]());
    }
  }
  return results;
}
