/**
 * The value with `share` of the weight below it, by quickselect; the midpoint if that falls between two values.
 * Reorders both arrays. Without weights, each value has 1.
 */
export function weightedQuantile(values: Float64Array, weights: Float64Array | null, share: number): number {
  let wanted = share * weightOf(weights, 0, values.length);
  let start = 0;
  let end = values.length;
  let above = Number.NaN;
  while (start < end) {
    const pivot = middleOfThree(values[start], values[(start + end) >> 1], values[end - 1]);
    const belowEnd = moveForward(values, weights, start, end, pivot, false);
    const below = weightOf(weights, start, belowEnd);
    if (belowEnd > start && wanted <= below) {
      end = belowEnd;
      above = pivot;
      continue;
    }
    const equalEnd = moveForward(values, weights, belowEnd, end, pivot, true);
    wanted -= below + weightOf(weights, belowEnd, equalEnd);
    if (wanted === 0) {
      const next = equalEnd < end ? values.subarray(equalEnd, end).reduce((a, b) => Math.min(a, b)) : above;
      return Number.isNaN(next) ? pivot : (pivot + next) / 2;
    }
    if (wanted < 0 || equalEnd === end || equalEnd === start) return pivot;
    start = equalEnd;
  }
  return 0;
}

/** Moves the values under `pivot` to the front, without a branch on them, and returns where they end. */
function moveForward(
  values: Float64Array,
  weights: Float64Array | null,
  start: number,
  end: number,
  pivot: number,
  orEqual: boolean,
): number {
  let front = start;
  for (let index = start; index < end; index++) {
    const value = values[index];
    values[index] = values[front];
    values[front] = value;
    if (weights) {
      const weight = weights[index];
      weights[index] = weights[front];
      weights[front] = weight;
    }
    front += orEqual ? +(value <= pivot) : +(value < pivot);
  }
  return front;
}

function weightOf(weights: Float64Array | null, start: number, end: number): number {
  if (!weights) return end - start;
  let sum = 0;
  for (let index = start; index < end; index++) sum += weights[index];
  return sum;
}

function middleOfThree(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
