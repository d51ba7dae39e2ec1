import type { BinnedColumn } from './binning.ts';

export interface Split {
  readonly column: BinnedColumn;
  /** Of a number: bins 1 to this one go left. */
  readonly lastLeftBin: number;
  readonly missingLeft: boolean;
  /** Of a category: these go left, and all others right. */
  readonly leftBins: readonly number[] | null;
  /** The sum of the packed cells that go left. */
  readonly leftTotal: number;
  readonly gain: number;
}

/** A node to split. All amounts are in the whole units of `PackedGradients`. */
export interface SplitProblem {
  readonly histogram: Float64Array;
  readonly total: number;
  readonly radix: number;
  readonly minCurvature: number;
  readonly l2: number;
  readonly categorySmoothing: number;
}

/** A gain below this share of the node's own score is rounding error. */
const NOISE = 1e-12;

export function bestSplit(problem: SplitProblem, columns: readonly BinnedColumn[]): Split | null {
  let best: Split | null = null;
  for (const column of columns) {
    const split = column.categorical ? splitCategories(problem, column) : splitNumbers(problem, column);
    if (split && (!best || split.gain > best.gain)) best = split;
  }
  return best;
}

function splitNumbers(problem: SplitProblem, column: BinnedColumn): Split | null {
  const { histogram, total, radix, l2 } = problem;
  const missing = histogram[column.offset];
  const end = column.offset + column.values.length;
  const missingRight = bestCut(problem, histogram, column.offset + 1, end, 0, l2);
  const missingLeft = missing === 0 ? null : bestCut(problem, histogram, column.offset + 1, end, missing, l2);
  const cut = missingLeft && (!missingRight || missingLeft.gain > missingRight.gain) ? missingLeft : missingRight;
  if (!cut) return null;
  let nextFilled = cut.last + 1;
  while (nextFilled < end && histogram[nextFilled] === 0) nextFilled++;
  return {
    column,
    // Halfway across the bins that are empty here, which is where unseen rows are best divided.
    lastLeftBin: (nextFilled === end ? end - 1 : (cut.last + nextFilled - 1) >> 1) - column.offset,
    missingLeft: missing === 0 ? isHeavier(cut.leftTotal, total, radix) : cut === missingLeft,
    leftBins: null,
    leftTotal: cut.leftTotal,
    gain: cut.gain,
  };
}

/** In the order of their mean gradient, the best division of categories is a cut (Fisher, 1958). */
function splitCategories(problem: SplitProblem, column: BinnedColumn): Split | null {
  const { histogram, total, radix, categorySmoothing } = problem;
  const cellOf = (bin: number) => histogram[column.offset + bin];
  const means = new Float64Array(column.values.length);
  const order: number[] = [];
  for (let bin = 1; bin < means.length; bin++) {
    const curvature = curvatureOf(cellOf(bin), radix);
    if (curvature === 0 || curvature < categorySmoothing) continue;
    means[bin] = Math.floor(cellOf(bin) / radix) / (curvature + categorySmoothing);
    order.push(bin);
  }
  order.sort((a, b) => means[a] - means[b]);
  let best: Split | null = null;
  // Missing, rare and unseen categories go right, so each end of the order takes a turn on the left.
  for (const bins of [order, order.toReversed()]) {
    const cells = new Float64Array(bins.map(cellOf));
    const cut = bestCut(problem, cells, 0, cells.length, 0, problem.l2 + categorySmoothing);
    if (!cut || (best && cut.gain < best.gain)) continue;
    if (best && cut.gain === best.gain && isHeavier(cut.leftTotal, total, radix)) continue;
    const { leftTotal, gain } = cut;
    best = { column, lastLeftBin: 0, missingLeft: false, leftBins: bins.slice(0, cut.last + 1), leftTotal, gain };
  }
  return best;
}

/** Moves cells `start` to `end` to the left one by one, where `leftTotal` already is, and finds where to stop. */
function bestCut(
  problem: SplitProblem,
  cells: Float64Array,
  start: number,
  end: number,
  leftTotal: number,
  l2: number,
) {
  const { total, radix, minCurvature } = problem;
  const inverse = 1 / radix;
  const gradient = Math.floor(total * inverse);
  const curvature = total - gradient * radix;
  const unsplit = (gradient * gradient) / (curvature + l2);
  let bestScore = unsplit * (1 + NOISE);
  let last = -1;
  let bestTotal = 0;
  let running = leftTotal;
  for (let index = start; index < end; index++) {
    const cell = cells[index];
    if (cell === 0) continue;
    running += cell;
    const leftGradient = Math.floor(running * inverse);
    const leftCurvature = running - leftGradient * radix;
    if (leftCurvature < minCurvature) continue;
    const rightCurvature = curvature - leftCurvature;
    if (rightCurvature < minCurvature) break;
    const rightGradient = gradient - leftGradient;
    const score =
      (leftGradient * leftGradient) / (leftCurvature + l2) + (rightGradient * rightGradient) / (rightCurvature + l2);
    if (score > bestScore) {
      bestScore = score;
      last = index;
      bestTotal = running;
    }
  }
  return last < 0 ? null : { last, leftTotal: bestTotal, gain: bestScore - unsplit };
}

export function curvatureOf(cell: number, radix: number): number {
  return cell - Math.floor(cell / radix) * radix;
}

function isHeavier(part: number, total: number, radix: number): boolean {
  return 2 * curvatureOf(part, radix) >= curvatureOf(total, radix);
}
