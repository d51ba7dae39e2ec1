import type { Random } from '../../base/random.ts';

/** At least one item, in their order. A share of 1 gives the list itself. */
export function sampleShare<T>(items: readonly T[], share: number, random: Random): readonly T[] {
  if (share >= 1) return items;
  let wanted = Math.max(1, Math.round(items.length * share));
  return items.filter((_, index) => random.below(items.length - index) < wanted && wanted-- > 0);
}

/** Fills `into` with a share of the rows followed by the others, each in their order, and returns both parts. */
export function drawRows(rows: Int32Array, share: number, random: Random, into: Int32Array): [Int32Array, Int32Array] {
  const count = Math.min(rows.length, Math.max(1, Math.round(rows.length * share)));
  if (count === rows.length) into.set(rows);
  else {
    let drawn = 0;
    for (let index = 0; index < rows.length; index++) {
      const taken = +(random.next() * (rows.length - index) < count - drawn);
      into[taken * drawn + (1 - taken) * (count + index - drawn)] = rows[index];
      drawn += taken;
    }
  }
  return [into.subarray(0, count), into.subarray(count)];
}

/** Draws with replacement, and lists the draws in order. */
export function bootstrapRows(rows: Int32Array, share: number, random: Random): Int32Array {
  const sample = new Int32Array(Math.min(rows.length, Math.max(1, Math.round(rows.length * share))));
  const times = new Int32Array(rows.length);
  for (let draw = 0; draw < sample.length; draw++) times[random.below(rows.length)]++;
  let next = 0;
  for (let index = 0; index < rows.length; index++) {
    for (let copy = 0; copy < times[index]; copy++) sample[next++] = rows[index];
  }
  return sample;
}
