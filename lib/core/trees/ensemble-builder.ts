import type { BinnedColumn } from './binning.ts';
import { type Ensemble, LEAF, MISSING_LEFT, MISSING_RIGHT } from './ensemble.ts';
import type { Split } from './split-search.ts';
import type { TreeNode } from './tree-grower.ts';

/** Flattens grown trees, and turns their bins back into the columns' own values. */
export class EnsembleBuilder {
  private readonly columns: readonly BinnedColumn[];
  private readonly roots: number[] = [];
  private readonly features: number[] = [];
  private readonly values: number[] = [];
  private readonly children: number[] = [];
  private readonly routing: number[] = [];
  private readonly categorySets: number[] = [];
  private readonly gains: Float64Array;

  constructor(columns: readonly BinnedColumn[]) {
    this.columns = columns;
    this.gains = new Float64Array(columns.length);
  }

  add(root: TreeNode, leafValue: (leaf: TreeNode) => number): void {
    const first = this.features.length;
    this.roots.push(first);
    const queue = [root];
    for (const node of queue) {
      if (node.fork) {
        this.addSplit(node.fork.split, node.fork.gain, first + queue.length);
        queue.push(node.fork.left, node.fork.right);
      } else this.addNode(LEAF, leafValue(node), 0, 0);
    }
  }

  build(base: number): Ensemble {
    return {
      base,
      arrays: {
        roots: new Int32Array(this.roots),
        features: new Int32Array(this.features),
        values: new Float64Array(this.values),
        children: new Int32Array(this.children),
        routing: new Int32Array(this.routing),
        categorySets: new Uint32Array(this.categorySets),
        gains: this.gains,
      },
    };
  }

  private addSplit({ column, lastLeftBin, missingLeft, leftBins }: Split, gain: number, leftChild: number): void {
    const feature = this.columns.indexOf(column);
    this.gains[feature] += gain;
    if (!leftBins) {
      this.addNode(feature, column.values[lastLeftBin], leftChild, missingLeft ? MISSING_LEFT : MISSING_RIGHT);
      return;
    }
    const categories = leftBins.map((bin) => column.values[bin]);
    const words = new Uint32Array((categories.reduce((a, b) => Math.max(a, b)) >> 5) + 1);
    for (const category of categories) words[category >> 5] |= 1 << (category & 31);
    this.addNode(feature, this.categorySets.length, leftChild, words.length);
    this.categorySets.push(...words);
  }

  private addNode(feature: number, value: number, leftChild: number, routing: number): void {
    this.features.push(feature);
    this.values.push(value);
    this.children.push(leftChild);
    this.routing.push(routing);
  }
}
