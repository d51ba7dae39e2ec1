/** 0 for no items. */
export function shareOf<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter((item) => holds(item)).length / items.length;
}

/** Of equally common items, the one that got there first. */
export function mostCommon<Item>(items: readonly Item[]): Item | undefined {
  const counts = new Map<Item, number>();
  let best = items[0];
  for (const item of items) {
    const count = (counts.get(item) ?? 0) + 1;
    counts.set(item, count);
    if (count > (counts.get(best) ?? 0)) best = item;
  }
  return best;
}

/** NaN for no finite values. */
export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  return sorted[sorted.length >> 1] ?? Number.NaN;
}
