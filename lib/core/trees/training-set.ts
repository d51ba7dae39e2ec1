export type Column = Float64Array | Float32Array;

/** Category codes are whole numbers below this. Any other value counts as missing. */
export const CATEGORY_LIMIT = 65_536;

export interface TrainingSet {
  /** One per feature. NaN is a missing value. */
  readonly columns: readonly Column[];
  /** Which columns hold category codes. */
  readonly categorical?: readonly boolean[];
  /** Finite; 0 or 1 for classes. */
  readonly target: Float64Array;
  /** Zero or more. */
  readonly weights?: Float64Array;
  /** Where boosting starts for each row. The ensemble then predicts what to add to it. */
  readonly initialScores?: Float64Array;
}

export function isCategory(value: number): boolean {
  return (value & (CATEGORY_LIMIT - 1)) === value;
}

/** The rows that have a say. */
export function weightedRows({ target, weights }: TrainingSet): Int32Array {
  const rows = new Int32Array(target.length);
  let count = 0;
  for (let row = 0; row < target.length; row++) if (!weights || weights[row] > 0) rows[count++] = row;
  return rows.subarray(0, count);
}
