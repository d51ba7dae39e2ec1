import { describe, expect, it } from 'vitest';
import { ResultCache } from '../../../../lib/batch/table/result-cache.ts';

/** Looks up pairs whose result is their sum and difference. Gives the results, and the pairs that were computed. */
function lookUp(cache: ResultCache, pairs: readonly (readonly number[])[]) {
  const computed: (readonly number[])[] = [];
  const [firsts, seconds] = [0, 1].map((side) => Float64Array.from(pairs, (pair) => pair[side]));
  const entries = cache.lookUp(firsts, seconds, (row) => {
    computed.push(pairs[row]);
    return [firsts[row] + seconds[row], firsts[row] - seconds[row]];
  });
  const results = pairs.map((): number[] => []);
  for (const position of [0, 1]) cache.read(entries, position, { setItem: (row, value) => results[row].push(value) });
  return { results, computed };
}

describe('the result cache', () => {
  it('computes each pair once, those that want the same seat included', () => {
    const cache = new ResultCache(16, 2);
    const pairs = [
      [0, 0],
      [2 ** 40, 0],
      [0, 2 ** 40],
    ];
    const results = [
      [0, 0],
      [2 ** 40, 2 ** 40],
      [2 ** 40, -(2 ** 40)],
    ];
    expect(lookUp(cache, [...pairs, ...pairs])).toEqual({ results: [...results, ...results], computed: pairs });
    expect(lookUp(cache, pairs)).toEqual({ results, computed: [] });
  });

  it('stays right through many more pairs than it holds', () => {
    const cache = new ResultCache(8, 2);
    for (let round = 0; round < 50; round++) {
      const pairs = [
        [7, 7],
        [round, 1],
        [round, 2],
      ];
      expect(lookUp(cache, pairs).results).toEqual(pairs.map(([a, b]) => [a + b, a - b]));
    }
  });
});
