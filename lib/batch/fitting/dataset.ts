/** A column to learn from. A category's values are indexes into `categories`. NaN is missing. */
export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
  readonly categories?: readonly string[];
  /** The largest magnitude before any split, so that max-scaling is the same for every part. */
  readonly largest: number;
}

export interface Dataset {
  readonly features: readonly Variable[];
  /** Never missing. It has categories if, and only if, the task is classification. */
  readonly label: Variable;
}

export function variableOf(name: string, values: Float64Array, categories?: readonly string[]): Variable {
  let largest = 0;
  for (let row = 0; row < values.length; row++) if (Math.abs(values[row]) > largest) largest = Math.abs(values[row]);
  return { name, values, categories, largest };
}

export function rowCount({ label }: Dataset): number {
  return label.values.length;
}

export function rowsWhere(count: number, isWanted: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(count);
  let found = 0;
  for (let row = 0; row < count; row++) if (isWanted(row)) rows[found++] = row;
  return rows.subarray(0, found);
}

/** `rows` ascend and do not repeat, so a full list is the values themselves. */
export function valuesAt(values: Float64Array, rows: Int32Array): Float64Array {
  if (rows.length === values.length) return values;
  const picked = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = values[rows[index]];
  return picked;
}

export function selectRows({ features, label }: Dataset, rows: Int32Array): Dataset {
  const select = (variable: Variable): Variable => ({ ...variable, values: valuesAt(variable.values, rows) });
  return { features: features.map(select), label: select(label) };
}

export function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row];
  return sum / values.length;
}
