/** A row holds `before` other values, and then `each` for every baseline. A new baseline's are `blank`. */
interface RowShape {
  readonly before: number;
  readonly each: number;
  readonly blank: number;
}

/** Restates rows that were saved with other baselines than today's, as after an upgrade that adds one. */
export function byBaseline(
  rows: Float64Array,
  savedNames: readonly string[],
  names: readonly string[],
  { before, each, blank }: RowShape,
): Float64Array {
  const [savedWidth, width] = [savedNames, names].map(({ length }) => before + each * length);
  const count = savedWidth === 0 ? 0 : rows.length / savedWidth;
  const restated = new Float64Array(count * width).fill(blank);
  const copy = (from: number, to: number, length: number): void => {
    for (let row = 0; row < count; row++) {
      for (let at = 0; at < length; at++) restated[row * width + to + at] = rows[row * savedWidth + from + at];
    }
  };
  copy(0, 0, before);
  for (const [index, name] of names.entries()) {
    if (savedNames.includes(name)) copy(before + each * savedNames.indexOf(name), before + each * index, each);
  }
  return restated;
}
