/**
 * Each row's gradient and curvature as two whole numbers in one double: gradient × radix + curvature.
 * A histogram then costs one addition per cell, and sums are exact, so a sibling's is its parent's less its own.
 * Only the choice of splits sees the rounding; leaf values come from the unrounded numbers.
 */
export class PackedGradients {
  readonly cells: Float64Array;
  radix = 1;
  /** Whole units per unit of the loss's own. */
  gradientScale = 1;
  curvatureScale = 1;

  constructor(rowCount: number) {
    this.cells = new Float64Array(rowCount);
  }

  /** Returns the sum of the rows' cells. Without curvatures each row has 1, and they count rows. */
  pack(rows: Int32Array, gradients: Float64Array, curvatures: Float64Array | null): number {
    const curvatureRoom = curvatures ? Math.max(2 ** 26, 4 * rows.length) : rows.length + 1;
    this.radix = 2 ** Math.ceil(Math.log2(curvatureRoom));
    // Rounding can double a sum, which must stay under 2^53.
    this.gradientScale = scaleTo(2 ** 51 / this.radix, sumOfMagnitudes(gradients, rows));
    this.curvatureScale = curvatures ? scaleTo(this.radix / 2, sumOfMagnitudes(curvatures, rows)) : 1;
    return this.fill(rows, gradients, curvatures);
  }

  private fill(rows: Int32Array, gradients: Float64Array, curvatures: Float64Array | null): number {
    const { cells, radix, gradientScale, curvatureScale } = this;
    let total = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const curvature = curvatures ? Math.max(1, Math.floor(curvatures[row] * curvatureScale + 0.5)) : 1;
      const cell = Math.floor(gradients[row] * gradientScale + 0.5) * radix + curvature;
      cells[row] = cell;
      total += cell;
    }
    return total;
  }
}

function scaleTo(capacity: number, sum: number): number {
  return Number.isFinite(capacity / sum) ? capacity / sum : 1;
}

function sumOfMagnitudes(values: Float64Array, rows: Int32Array): number {
  let sum = 0;
  for (let index = 0; index < rows.length; index++) sum += Math.abs(values[rows[index]]);
  return sum;
}
