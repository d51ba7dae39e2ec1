import { expect, it } from 'vitest';
import { fitBoosted } from '../../../../lib/core/trees/boosting.ts';
import { LeafTable } from '../../../../lib/core/trees/leaf-table.ts';
import { drawn, friedmanRow, predictOne, setOf } from './sample-sets.ts';

function mixedRow(random) {
  const row = friedmanRow(random);
  const category = random.below(70);
  const features = [category, ...row.slice(0, 6)].map((value) => (random.next() < 0.1 ? Number.NaN : value));
  return [...features, row[8] + (category % 5)];
}

const set = setOf(drawn(2000, mixedRow), { categorical: [true] });

// A predictor walks the trees for its first rows, and `predictOne` makes a new one each time.
it.each([1, 2, 32, 33, 64, 100])('gives the very sums of walking trees of %d leaves', (leaves) => {
  const ensemble = fitBoosted(set, { trees: 7, leaves, minLeafRows: 2 });
  const table = LeafTable.of(ensemble);
  const odd = [...ensemble.arrays.values, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -1, 70_000];
  const oddRow = (random) => Array.from({ length: 7 }, () => odd[random.below(odd.length)]);
  for (const row of [...drawn(300, mixedRow, 2), ...drawn(300, oddRow)]) {
    expect(table.predict(new Float64Array(row))).toBe(predictOne(ensemble, ...row));
  }
});

it('is not built for trees so large that walking them is quicker', () => {
  expect(LeafTable.of(fitBoosted(set, { trees: 1, leaves: 1000, minLeafRows: 1 }))).toBeNull();
});
