import { type Ensemble, goesLeft, LEAF } from './ensemble.ts';
import { type FeatureGroups, groupOfValue, groupValues } from './feature-groups.ts';

/** Half of a trip's columns, and as many as the processor has registers for. */
const FEATURES_PER_PASS = 9;
/** With more leaves a tree, or a larger table, walking the trees is as fast. */
const MOST_WORDS_PER_TREE = 8;
const MOST_MASKS = 4_000_000;

/**
 * Finds the leaves of a row without walking the trees, whose branches a processor cannot foresee. Every leaf has a bit.
 * For each value of each feature a mask says which leaves it can reach, and the masks of a row leave one in each tree.
 * It halves the cost of the trees' predictions, which saves a `blend` backtest of 300,000 trips 6% of its CPU time.
 */
export class LeafTable {
  private readonly base: number;
  private readonly groups: readonly FeatureGroups[];
  private readonly words: number;
  /** First a mask that rules nothing out, then one for each group of each feature. */
  private readonly masks: Int32Array;
  /** 33 to a word, by the number of its leading zeros: the last is the 0 that an empty word adds. */
  private readonly leafValues: Float64Array;
  private readonly chosen: Int32Array;
  private readonly reachable: Int32Array;
  /** The same memory, two words at a time, which halves the cost of intersecting. */
  private readonly wideMasks: BigInt64Array;
  private readonly wideReachable: BigInt64Array;

  /** Null for an ensemble that a table would not speed up. */
  static of(ensemble: Ensemble): LeafTable | null {
    const { firstBits, leafCounts, words } = numberLeaves(ensemble);
    if (words > MOST_WORDS_PER_TREE * ensemble.arrays.roots.length) return null;
    const groups = groupValues(ensemble);
    const maskCount = groups.reduce((count, { members }) => count + members.length, 1);
    if (maskCount * words > MOST_MASKS) return null;
    const table = new LeafTable(ensemble.base, groups, words, maskCount);
    table.fill(ensemble, firstBits, leafCounts);
    return table;
  }

  private constructor(base: number, groups: readonly FeatureGroups[], words: number, maskCount: number) {
    this.base = base;
    this.groups = groups;
    this.words = words;
    this.masks = new Int32Array(maskCount * words);
    this.leafValues = new Float64Array(33 * words);
    this.chosen = new Int32Array(FEATURES_PER_PASS * Math.max(1, Math.ceil(groups.length / FEATURES_PER_PASS)));
    this.reachable = new Int32Array(words);
    this.wideMasks = new BigInt64Array(this.masks.buffer);
    this.wideReachable = new BigInt64Array(this.reachable.buffer);
  }

  predict(row: Float64Array): number {
    const { groups, wideMasks, chosen, reachable, wideReachable } = this;
    for (let index = 0, first = 1; index < groups.length; first += groups[index++].members.length) {
      chosen[index] = (first + groupOfValue(groups[index], row[groups[index].feature])) * wideReachable.length;
    }
    reachable.fill(-1);
    for (let next = 0; next < chosen.length; next += FEATURES_PER_PASS) {
      intersect(wideReachable, wideMasks, chosen, next);
    }
    return sumLeaves(this.base, reachable, this.leafValues);
  }

  private fill({ arrays }: Ensemble, firstBits: Int32Array, leafCounts: Int32Array): void {
    const { masks, words } = this;
    for (const [node, bit] of firstBits.entries()) {
      if (arrays.features[node] !== LEAF) continue;
      this.leafValues[bit + (bit >> 5)] = arrays.values[node];
      masks[bit >> 5] |= 0x80000000 >>> bit;
    }
    let mask = words;
    for (const { splits, members } of this.groups) {
      for (const value of members) {
        masks.copyWithin(mask, 0, words);
        for (const node of splits) {
          const untaken = arrays.children[node] + +goesLeft(arrays, node, value);
          clearBits(masks, mask, firstBits[untaken], firstBits[untaken] + leafCounts[untaken]);
        }
        mask += words;
      }
    }
  }
}

function intersect(reachable: BigInt64Array, masks: BigInt64Array, chosen: Int32Array, first: number): void {
  const a = chosen[first];
  const b = chosen[first + 1];
  const c = chosen[first + 2];
  const d = chosen[first + 3];
  const e = chosen[first + 4];
  const f = chosen[first + 5];
  const g = chosen[first + 6];
  const h = chosen[first + 7];
  const i = chosen[first + 8];
  for (let word = 0; word < reachable.length; word++) {
    reachable[word] &=
      masks[(a + word) | 0] &
      masks[(b + word) | 0] &
      masks[(c + word) | 0] &
      masks[(d + word) | 0] &
      masks[(e + word) | 0] &
      masks[(f + word) | 0] &
      masks[(g + word) | 0] &
      masks[(h + word) | 0] &
      masks[(i + word) | 0];
  }
}

function sumLeaves(base: number, reachable: Int32Array, leafValues: Float64Array): number {
  let sum = base;
  for (let word = 0; word < reachable.length; word++) {
    sum += leafValues[((word << 5) + word + Math.clz32(reachable[word])) | 0];
  }
  return sum;
}

/** The leaves under a node get neighbouring bits, and no two trees share a word. */
function numberLeaves({ arrays: { roots, features, children } }: Ensemble) {
  const leafCounts = new Int32Array(features.length);
  for (let node = features.length - 1; node >= 0; node--) {
    leafCounts[node] = features[node] === LEAF ? 1 : leafCounts[children[node]] + leafCounts[children[node] + 1];
  }
  const firstBits = new Int32Array(features.length);
  let words = 0;
  for (const root of roots) {
    firstBits[root] = 32 * words;
    words += Math.ceil(leafCounts[root] / 32);
  }
  for (let node = 0; node < features.length; node++) {
    if (features[node] === LEAF) continue;
    firstBits[children[node]] = firstBits[node];
    firstBits[children[node] + 1] = firstBits[node] + leafCounts[children[node]];
  }
  return { firstBits, leafCounts, words: words + (words & 1) };
}

/** Bits count from the most significant one of `masks[mask]`. */
function clearBits(masks: Int32Array, mask: number, start: number, end: number): void {
  for (let bit = start; bit < end; bit = (bit | 31) + 1) {
    const kept = end - (bit & ~31) < 32 ? -1 >>> end : 0;
    masks[mask + (bit >> 5)] &= ~(-1 >>> bit) | kept;
  }
}
