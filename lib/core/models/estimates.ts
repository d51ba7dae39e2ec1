import type { ColumnSet } from '../features/feature-buffer.ts';

/** What a version answered at an example's start. It is kept until the outcome, as intervals and trees learn from it. */
export interface Estimate {
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  /** The online model's answer on the scale where errors add up: log seconds, or for readings the target itself. */
  readonly rawScore: number;
  /** See `Regressor.logCount`. */
  readonly logCount: number;
  /** The trees' answer on the scale of `rawScore`, or NaN while there are none. */
  readonly treeScore: number;
  /** 1 where the model had learned nothing, and has no first guess either. */
  readonly coldStart: number;
}

export type Estimates = Readonly<Record<keyof Estimate, Float64Array>>;

/** Snapshots store these columns by name. */
export const estimateColumns: ColumnSet<Estimates> = {
  create: (buffer) => ({
    prediction: buffer.doubles(),
    low: buffer.doubles(),
    high: buffer.doubles(),
    rawScore: buffer.doubles(),
    logCount: buffer.doubles(),
    treeScore: buffer.doubles(),
    coldStart: buffer.doubles(),
  }),
};

export function estimateAt(estimates: Estimates, row: number): Estimate {
  const { prediction, low, high, rawScore, logCount, treeScore, coldStart } = estimates;
  return {
    prediction: prediction[row],
    low: low[row],
    high: high[row],
    rawScore: rawScore[row],
    logCount: logCount[row],
    treeScore: treeScore[row],
    coldStart: coldStart[row] === 1 ? 1 : 0,
  };
}
