import { type Ensemble, LEAF, leftCategories } from './ensemble.ts';
import { isCategory } from './training-set.ts';

/** The values of one feature, in groups that every split treats alike. Group 0 holds the missing ones. */
export interface FeatureGroups {
  readonly feature: number;
  readonly splits: readonly number[];
  /** A value from each group: ascending for a number. */
  readonly members: Float64Array;
  /** By category, where the feature is one. */
  readonly groupOf: Uint32Array | null;
}

export function groupValues({ arrays }: Ensemble): FeatureGroups[] {
  const splitsByFeature: number[][] = Array.from(arrays.gains, () => []);
  for (const [node, feature] of arrays.features.entries()) if (feature !== LEAF) splitsByFeature[feature].push(node);
  return splitsByFeature.flatMap((splits, feature): FeatureGroups[] => {
    if (splits.length === 0) return [];
    if (arrays.routing[splits[0]] < 0) {
      const limits = new Float64Array(new Set(splits.map((node) => arrays.values[node]))).sort();
      const members = new Float64Array([Number.NaN, ...limits, Number.POSITIVE_INFINITY]);
      return [{ feature, splits, members, groupOf: null }];
    }
    const categories = [...new Set(splits.flatMap((node) => leftCategories(arrays, node)))];
    const groupOf = new Uint32Array(categories.reduce((a, b) => Math.max(a, b)) + 1);
    for (const [index, category] of categories.entries()) groupOf[category] = index + 1;
    return [{ feature, splits, members: new Float64Array([Number.NaN, ...categories]), groupOf }];
  });
}

export function groupOfValue({ members, groupOf }: FeatureGroups, value: number): number {
  if (groupOf) return isCategory(value) && value < groupOf.length ? groupOf[value] : 0;
  if (Number.isNaN(value)) return 0;
  let below = 0;
  for (let size = members.length - 1; size > 1; size -= size >> 1) {
    below += (size >> 1) & -+(value > members[below + (size >> 1)]);
  }
  return below + 1;
}
