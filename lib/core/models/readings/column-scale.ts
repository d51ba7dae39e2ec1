import { clamp } from '../clamp.ts';

/** Where a column's values lie. */
export interface ColumnScale {
  readonly centre: number;
  /** 0 for a column that has never moved. */
  readonly spread: number;
  /** A value beyond these is taken to be at them. */
  readonly least: number;
  readonly most: number;
}

export const UNSEEN_SCALE: ColumnScale = { centre: 0, spread: 0, least: 0, most: 0 };

/** Past this, squares and their sums would overflow. */
const LARGEST = 1e100;
/** Keeps the rare 1 of a column of 0s from counting as a huge value. */
const MOST_SPREADS_IN_RANGE = 8;

/** The value if sums can hold it, and NaN if it is missing or infinite. */
export function tamed(value: number): number {
  return Number.isFinite(value) ? clamp(value, -LARGEST, LARGEST) : Number.NaN;
}

/** In spreads from the centre. */
export function standardised(value: number, { centre, spread, least, most }: ColumnScale): number {
  return spread > 0 ? (clamp(value, least, most) - centre) / spread : 0;
}

/**
 * The scale of recent values, with the most extreme few pulled in, so that a wild one has no say. Running means would
 * remember it for ever. A column that stood still keeps its `previous` scale.
 */
export function scaleOf(values: Float64Array, previous: ColumnScale): ColumnScale {
  const sorted = values.slice().sort();
  let count = sorted.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  if (count === 0) return previous;
  let trimmed = count < 5 ? 0 : 1 + (count >> 8);
  if (sorted[trimmed] === sorted[count - 1 - trimmed]) trimmed = 0;
  const low = sorted[trimmed];
  const high = sorted[count - 1 - trimmed];
  const range = high - low;
  if (range < 1 / LARGEST) {
    const known = previous.spread > 0 && low >= previous.least && low <= previous.most;
    return known ? previous : { centre: low, spread: 0, least: low, most: low };
  }
  let sum = 0;
  let squares = 0;
  for (let index = 0; index < count; index++) {
    const above = clamp(sorted[index], low, high) - low;
    sum += above;
    squares += above * above;
  }
  const variance = Math.max(squares / count - (sum / count) ** 2, (range / MOST_SPREADS_IN_RANGE) ** 2);
  return { centre: low + sum / count, spread: Math.sqrt(variance), least: low - range, most: high + range };
}
