import fc from 'fast-check';
import { expect, it } from 'vitest';
import { weightedQuantile } from '../../../../lib/core/trees/weighted-quantile.ts';

function bySorting(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const rank = share * sorted.length;
  return Number.isInteger(rank) ? (sorted[rank - 1] + sorted[rank]) / 2 : sorted[Math.floor(rank)];
}

it('agrees with sorting a list in which each value stands as often as it weighs', () => {
  const pairs = fc.array(fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 4 })), { minLength: 1, maxLength: 50 });
  const property = fc.property(pairs, fc.constantFrom(0.125, 0.5, 0.75), (weighted, share) => {
    const repeated = weighted.flatMap(([value, weight]) => Array(weight).fill(value));
    const [values, weights] = [0, 1].map((index) => Float64Array.from(weighted, (pair) => pair[index]));
    expect(weightedQuantile(values, weights, share)).toBe(bySorting(repeated, share));
    expect(weightedQuantile(new Float64Array(repeated), null, share)).toBe(bySorting(repeated, share));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
