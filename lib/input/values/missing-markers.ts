/** Some of a column's values, which lie close together. One value that repeats has `low` equal to `high`. */
export interface ValueRange {
  readonly low: number;
  readonly high: number;
  readonly count: number;
}

/** A value that may stand for "not measured". Only a clear one is taken as missing. */
export interface Marker {
  readonly value: number;
  readonly count: number;
  readonly clear: boolean;
}

/** A value is far out when its gap to the rest is this many times their whole range. */
const FAR = 1.5;
/** A smaller gap will do for a value that is a clear marker in another column. */
const APART = 0.1;
const REPEATED = 3;
const LIMITS = [32_767, 32_768, 65_535, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];

/** Such as -99, 999.9, and the largest value of an integer or a float. */
const isCustomary = (value: number): boolean =>
  /^-9$|^-?9\.?9[.9]*$/.test(String(value)) || LIMITS.includes(Math.abs(value)) || Math.abs(value) >= 1e20;
/** Such as -200 and -777, and what common thermometers report when they fail. */
const isRoundNegative = (value: number): boolean => /^-([1-9]00+|(\d)\2\2+|12[78]|273\.15)$/.test(String(value));
const looksChosen = ({ low, high }: ValueRange): boolean => low === high && (isCustomary(low) || isRoundNegative(low));

/** The markers of each column of a table, from its ranges in ascending order. */
export function findMarkers(columns: readonly (readonly ValueRange[])[]): Marker[][] {
  const alone = columns.flatMap((ranges) => markersOf(ranges, new Set()));
  const known = new Set(alone.filter(({ clear }) => clear).map(({ value }) => value));
  return columns.map((ranges) => markersOf(ranges, known));
}

function markersOf(ranges: readonly ValueRange[], known: ReadonlySet<number>): Marker[] {
  // A column may have several markers, which must not hide each other. They are judged from the inside out.
  const rest = [...ranges];
  const outer: ValueRange[] = [];
  while (rest.length > 0 && looksChosen(rest[0])) outer.unshift(...rest.splice(0, 1));
  while (rest.length > 0 && looksChosen(rest[rest.length - 1])) outer.unshift(...rest.splice(-1));
  const markers: Marker[] = [];
  for (const range of outer) {
    const marker = judged(range, rest, known);
    if (marker !== null) markers.push(marker);
    else if (range.low < rest[0]?.low) rest.unshift(range);
    else rest.push(range);
  }
  if (rest.length < 2) return markers;
  const ends = [judged(rest[0], rest.slice(1), known), judged(rest[rest.length - 1], rest.slice(0, -1), known)];
  return [...markers, ...ends.filter((marker) => marker !== null)];
}

function judged(range: ValueRange, rest: readonly ValueRange[], known: ReadonlySet<number>): Marker | null {
  const { low: value, count } = range;
  if (value !== range.high) return null;
  const marker = (clear: boolean): Marker => ({ value, count, clear });
  if (rest.length === 0) return known.has(value) || (value <= -99 && isCustomary(value)) ? marker(true) : null;
  const [low, high] = [rest[0].low, rest[rest.length - 1].high];
  const gap = Math.max(low - value, value - high) / (high - low);
  const loneNegative = value < 0 && low >= 0;
  if (known.has(value) && (gap > APART || loneNegative)) return marker(true);
  // A few settings, such as off and full power, are far apart by nature.
  const varied = rest.length >= 5 || rest.some((each) => each.low < each.high);
  if (isCustomary(value)) {
    if (value <= -99 && (gap > FAR || loneNegative)) return marker(true);
    return gap > FAR || (loneNegative && count >= REPEATED) ? marker(count > 1 && low < high) : null;
  }
  if (!varied) return null;
  if (isRoundNegative(value) && gap > FAR) return marker(count > 1);
  // Zero, or a little to either side of it, is a machine at rest.
  const atRest = value < low && value !== -1 && value >= -0.05 * Math.abs(low);
  const suspect = gap > FAR || (isRoundNegative(value) && loneNegative);
  return suspect && count >= REPEATED && value !== 0 && !atRest ? marker(false) : null;
}
