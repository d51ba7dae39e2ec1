import type { Random } from '../../base/random.ts';
import type { BinnedColumn } from './binning.ts';
import { HistogramFiller } from './histogram.ts';
import { PackedGradients } from './packed-gradients.ts';
import { RowPartition } from './row-partition.ts';
import { sampleShare } from './sampling.ts';
import { bestSplit, curvatureOf, type Split } from './split-search.ts';

export interface TreeOptions {
  readonly leaves: number;
  readonly depth: number;
  /** With weights or the logistic loss, rows are counted by their share of the node's curvature. */
  readonly minLeafRows: number;
  /** Added to a leaf's curvature, which pulls its value toward 0. */
  readonly l2: number;
  readonly bins: number;
  /** Of the columns, the share that each tree may use. */
  readonly columnShare: number;
  /** Of the tree's columns, the share that each split may use. */
  readonly splitColumnShare: number;
  /** In rows: a category needs this many to be singled out, and is pulled toward 0 by as many. */
  readonly categorySmoothing: number;
  readonly seed: number;
}

export interface TreeNode {
  readonly rows: Int32Array;
  /** Rows that had no say in the tree, and land here. */
  readonly bystanders: Int32Array;
  fork: { readonly split: Split; readonly gain: number; readonly left: TreeNode; readonly right: TreeNode } | null;
}

/** A leaf that is worth splitting. */
interface Bud {
  readonly node: TreeNode;
  readonly depth: number;
  readonly total: number;
  readonly histogram: Float64Array;
  readonly split: Split;
}

/** Grows trees over one set of binned columns, best split first, and reuses its buffers between them. */
export class TreeGrower {
  private readonly allColumns: readonly BinnedColumn[];
  private readonly options: TreeOptions;
  private readonly random: Random;
  private readonly packed: PackedGradients;
  private readonly partition: RowPartition;
  private readonly spareHistograms: Float64Array[] = [];
  private readonly filler = new HistogramFiller();
  private buds: Bud[] = [];

  constructor(columns: readonly BinnedColumn[], rowCount: number, options: TreeOptions, random: Random) {
    this.allColumns = columns;
    this.options = options;
    this.random = random;
    this.packed = new PackedGradients(rowCount);
    this.partition = new RowPartition(rowCount);
  }

  /** Reorders `rows` and `bystanders`; the nodes are views of them. A row may be listed more than once. */
  grow(rows: Int32Array, bystanders: Int32Array, gradients: Float64Array, curvatures: Float64Array | null): TreeNode {
    const root: TreeNode = { rows, bystanders, fork: null };
    this.filler.choose(sampleShare(this.allColumns, this.options.columnShare, this.random));
    const total = this.packed.pack(rows, gradients, curvatures);
    this.consider(root, 0, total, this.histogramOf(rows));
    for (let leaves = 2; leaves <= this.options.leaves && this.buds.length > 0; leaves++) {
      this.fork(this.takeBud(), leaves === this.options.leaves);
    }
    for (const bud of this.buds) this.spareHistograms.push(bud.histogram);
    this.buds = [];
    return root;
  }

  /** With no limit on leaves the order is of no account, and depth first holds the fewest histograms. */
  private takeBud(): Bud {
    const { buds } = this;
    let best = buds.length - 1;
    if (Number.isFinite(this.options.leaves)) {
      for (let index = best - 1; index >= 0; index--) if (buds[index].split.gain >= buds[best].split.gain) best = index;
    }
    return buds.splice(best, 1)[0];
  }

  private fork({ node, depth, total, histogram, split }: Bud, isLast: boolean): void {
    const rows = this.partition.divide(node.rows, split);
    const bystanders = node.bystanders.length > 0 ? this.partition.divide(node.bystanders, split) : null;
    const left: TreeNode = { rows: rows[0], bystanders: bystanders?.[0] ?? node.bystanders, fork: null };
    const right: TreeNode = { rows: rows[1], bystanders: bystanders?.[1] ?? node.bystanders, fork: null };
    const { gradientScale, curvatureScale } = this.packed;
    node.fork = { split, gain: (split.gain / gradientScale / gradientScale) * curvatureScale, left, right };
    if (isLast || !(this.maySplit(left, depth + 1) || this.maySplit(right, depth + 1))) {
      this.spareHistograms.push(histogram);
      return;
    }
    const leftIsSmaller = left.rows.length < right.rows.length;
    const smaller = this.histogramOf(leftIsSmaller ? left.rows : right.rows);
    this.filler.subtract(histogram, smaller);
    this.consider(left, depth + 1, split.leftTotal, leftIsSmaller ? smaller : histogram);
    this.consider(right, depth + 1, total - split.leftTotal, leftIsSmaller ? histogram : smaller);
  }

  private maySplit(node: TreeNode, depth: number): boolean {
    return depth < this.options.depth && node.rows.length >= 2 * this.options.minLeafRows;
  }

  private consider(node: TreeNode, depth: number, total: number, histogram: Float64Array): void {
    const split = this.maySplit(node, depth) ? this.findSplit(node.rows.length, total, histogram) : null;
    if (split) this.buds.push({ node, depth, total, histogram, split });
    else this.spareHistograms.push(histogram);
  }

  private findSplit(rowCount: number, total: number, histogram: Float64Array): Split | null {
    const { radix, curvatureScale } = this.packed;
    const { minLeafRows, l2, categorySmoothing, splitColumnShare } = this.options;
    const perRow = curvatureOf(total, radix) / rowCount;
    const problem = {
      histogram,
      total,
      radix,
      minCurvature: (minLeafRows - 0.5) * perRow,
      l2: l2 * curvatureScale,
      categorySmoothing: categorySmoothing * perRow,
    };
    const { columns } = this.filler;
    const drawn = sampleShare(columns, splitColumnShare, this.random);
    // An unlucky draw of columns does not end a branch.
    return bestSplit(problem, drawn) ?? (drawn === columns ? null : bestSplit(problem, columns));
  }

  private histogramOf(rows: Int32Array): Float64Array {
    const histogram =
      this.spareHistograms.pop() ??
      new Float64Array(this.allColumns.reduce((bins, column) => bins + column.values.length, 0));
    this.filler.fill(histogram, rows, this.packed.cells);
    return histogram;
  }
}
