// A table of what happened lately, by key. A cell is four 32-bit words: the minute of its last trip with 8 bits of the
// key's hash, and then three sums that fade with time. A key takes its cell from whichever had it before.
import { BLOCK_SHIFT } from '../written-blocks.ts';

export const CELL_WORDS = 4;
const TAG_BITS = 8;
const TAG_MASK = (1 << TAG_BITS) - 1;
/** The sums of 1, of the errors and of the log durations. */
export const [COUNT, ERRORS, LOG_SECONDS] = [1, 2, 3];

/** Minutes wrap round after 32 years. */
const minutesSince = (stamp: number, minute: number): number =>
  ((minute << TAG_BITS) - (stamp & ~TAG_MASK)) >> TAG_BITS;

/** Near enough to `Math.exp(-spans)`, and several times faster. */
function fade(spans: number): number {
  const root = 1 / (1 + spans / 8);
  const square = root * root;
  const fourth = square * square;
  return fourth * fourth;
}

/** How much of the cell's sums is left at this minute: 0 if it holds another key. */
export function shareLeft(cells: Int32Array, at: number, hash: number, minute: number, perMinute: number): number {
  const stamp = cells[at];
  return (stamp & TAG_MASK) === hash >>> 24 ? fade(Math.abs(minutesSince(stamp, minute)) * perMinute) : 0;
}

/**
 * Readies the cell for a trip that ended at this minute, and gives the share of its sums to keep. An end that is a little
 * late fades nothing. One that is far earlier restarts the cell, which a clock that was far ahead would otherwise freeze.
 */
export function touch(
  cells: Int32Array,
  written: Uint8Array,
  at: number,
  hash: number,
  minute: number,
  perMinute: number,
): number {
  const spans = minutesSince(cells[at], minute) * perMinute;
  const isHeld = (cells[at] & TAG_MASK) === hash >>> 24;
  written[at >> BLOCK_SHIFT] = 1;
  if (isHeld && spans <= 0 && spans > -1) return 1;
  cells[at] = (minute << TAG_BITS) | (hash >>> 24);
  return isHeld ? fade(Math.abs(spans)) : 0;
}
