/** Centred sums, which a huge offset does not spoil. The last of the `means.length` columns is the target. */
export interface Moments {
  count: number;
  readonly means: Float64Array;
  /** Row by row, the sums of products of deviations from the means. Only the lower triangle is kept. */
  readonly products: Float64Array;
}

export function emptyMoments(featureCount: number): Moments {
  const width = featureCount + 1;
  return { count: 0, means: new Float64Array(width), products: new Float64Array(width * width) };
}

/** `row` holds the features and then the target, and is overwritten. A NaN stands for its column's mean. */
export function addRow(moments: Moments, row: Float64Array): void {
  const { means, products } = moments;
  const width = means.length;
  const share = 1 / ++moments.count;
  for (let i = 0; i < width; i++) {
    row[i] = Number.isNaN(row[i]) ? 0 : row[i] - means[i];
    means[i] += row[i] * share;
    for (let j = 0; j <= i; j++) products[i * width + j] += row[i] * row[j] * (1 - share);
  }
}
