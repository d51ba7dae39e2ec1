/**
 * An order that puts like things together: the less alike two are, the further apart they stand. It maximises the sum
 * of dissimilarity × distance in the order (linear seriation), by moving one thing at a time while that helps.
 */
export function seriate(dissimilarity: readonly (readonly number[])[]): number[] {
  const things = [...dissimilarity.keys()];
  const remoteness = dissimilarity.map((row) => row.reduce((sum, value) => sum + value, 0));
  const outermost = remoteness.indexOf(Math.max(...remoteness));
  let order = things.toSorted((a, b) => dissimilarity[outermost][a] - dissimilarity[outermost][b]);
  let best = spread(dissimilarity, order);
  for (let improved = true; improved; ) {
    improved = false;
    for (const from of things) {
      for (const to of things) {
        const moved = order.toSpliced(from, 1).toSpliced(to, 0, order[from]);
        const score = spread(dissimilarity, moved);
        if (score > best * (1 + 1e-12)) [order, best, improved] = [moved, score, true];
      }
    }
  }
  return order;
}

function spread(dissimilarity: readonly (readonly number[])[], order: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < order.length; i++) {
    for (let j = 0; j < i; j++) sum += dissimilarity[order[i]][order[j]] * (i - j);
  }
  return sum;
}
