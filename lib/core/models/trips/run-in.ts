import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { estimateColumns } from '../estimates.ts';
import { tripColumns } from './trip-columns.ts';

/** Nearly every trip is over after this many times its prediction. */
const LONGEST_RATIO = 2.5;

export interface RunIn {
  /** The earliest start among the trips learned so far; null before the first. */
  firstMinute: number | null;
}

/**
 * When a stream begins, the first trips to end are the quickest of their kind, as the slow ones are still under way.
 * Intervals and recent errors would take them for typical. This gives the rows that ended late enough to be so.
 */
export function pastRunIn(state: RunIn, buffer: FeatureBuffer, rows: Rows): Rows {
  const { minute } = buffer.of(tripColumns);
  const { prediction } = buffer.of(estimateColumns);
  let past: number[] | null = null;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    state.firstMinute = Math.min(state.firstMinute ?? minute[row], minute[row]);
    const ageSeconds = 60 * (minute[row] - state.firstMinute) + buffer.actual[row];
    if (ageSeconds >= LONGEST_RATIO * prediction[row]) past?.push(row);
    else past ??= Array.from(rows.subarray(0, index));
  }
  return past === null ? rows : Int32Array.from(past);
}
