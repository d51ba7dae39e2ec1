export interface ResidualBin {
  /** In RMSEs. The outer bins also hold all that lies beyond them. */
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

const REACH = 4;
const BINS_PER_RMSE = 2;

/** Counts of actual minus predicted, in half RMSEs from -4 to 4. */
export function residualHistogram(actual: Float64Array, predicted: Float64Array, rmse: number): ResidualBin[] {
  const counts = new Array<number>(2 * REACH * BINS_PER_RMSE).fill(0);
  for (let i = 0; i < actual.length; i++) {
    const bin = Math.floor(((actual[i] - predicted[i]) / (rmse || 1) + REACH) * BINS_PER_RMSE);
    if (!Number.isNaN(bin)) counts[Math.max(0, Math.min(counts.length - 1, bin))]++;
  }
  return counts.map((count, i) => ({ from: i / BINS_PER_RMSE - REACH, to: (i + 1) / BINS_PER_RMSE - REACH, count }));
}
