import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changedWords } from '../../../../lib/stream/model-store/changed-words.ts';
import { wordsOf } from '../../../../lib/stream/model-store/parameter-words.ts';

test('finds every word that differs, whatever the length and the alignment', () => {
  const word = fc.constantFrom(0, 0, 0, 0, 0, 1, -1, -(2 ** 31));
  const findsAll = (pairs, skipped, wantedStart) => {
    const [before, after] = [0, 1].map((side) =>
      wordsOf(Int32Array.from(pairs, (pair) => pair[side]).subarray(skipped)),
    );
    const start = wantedStart <= after.length ? wantedStart : 0;
    const expected = [...after.keys()].filter((i) => i >= start && before[i] !== after[i]);
    expect([...changedWords(before, after, start, after.length)]).toEqual(expected);
  };
  const pairs = fc.array(fc.tuple(word, word), { maxLength: 60, size: 'max' });
  fc.assert(fc.property(pairs, fc.nat(2), fc.constantFrom(0, 16), findsAll), { seed: 1, numRuns: 500 });
});
