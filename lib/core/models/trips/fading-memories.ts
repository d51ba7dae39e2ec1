// A table of what happened lately, by key. A cell is four 32-bit words: the minute of its last trip with 8 bits of the
// key's hash, and then three sums that fade with time. A key takes its cell from whichever had it before.
import { clamp } from '../clamp.ts';
import { BLOCK_SHIFT } from '../written-blocks.ts';
import { join } from './places.ts';
import type { TripColumns } from './trip-columns.ts';
import { riderOfKind } from './trip-kind.ts';

/**
 * In the order that `writeKeys` fills. Stored models depend on it. Each memory gives the fading mean of its errors,
 * shrunk as if `priorCount` trips had had none. The last three also say how their durations differ from the model's
 * answer, and how much they hold. `weights` are the first weights of those signals.
 */
const MEMORIES = [
  { name: 'city', hours: 1.5, priorCount: 10, cells: 4, weights: [0.3] },
  { name: 'from district to district', hours: 1.5, priorCount: 3, cells: 4096, weights: [0.15] },
  { name: 'origin', hours: 48, priorCount: 8, cells: 8192, weights: [0.1] },
  { name: 'destination', hours: 48, priorCount: 8, cells: 8192, weights: [0.15] },
  { name: 'pair, either way', hours: 500, priorCount: 1.5, cells: 32_768, weights: [0.12, 0.17, -0.1] },
  // People ride back as they came, and ride on as they arrived.
  { name: 'reverse pair', hours: 6, priorCount: 0.3, cells: 8192, weights: [0.08, 0.18, -0.15] },
  { name: 'arrivals at the origin', hours: 2, priorCount: 0.5, cells: 8192, weights: [0.12, 0.03, 0] },
];
const FIRST_RICH = MEMORIES.findIndex(({ weights }) => weights.length > 1);
const PER_MINUTE = Float64Array.from(MEMORIES, ({ hours }) => 1 / (60 * hours));
const PRIOR_COUNTS = Float64Array.from(MEMORIES, ({ priorCount }) => priorCount);
const MASKS = Int32Array.from(MEMORIES, ({ cells }) => cells - 1);
const cellsBefore = (memory: number): number => MEMORIES.slice(0, memory).reduce((sum, { cells }) => sum + cells, 0);
const FIRST_CELLS = Int32Array.from(MEMORIES, (_, memory) => cellsBefore(memory));

const CELL_WORDS = 4;
/** The sums of 1, of the errors and of the log durations. */
const COUNT = 1;
const ERRORS = 2;
const LOG_SECONDS = 3;
const TAG_BITS = 8;
const TAG_MASK = 255;
/** In log seconds. The bounds keep one wild trip from counting for more than an unusual one. */
const LARGEST_ERROR = 0.5;
const LARGEST_GAP = 0.7;
/** Puts how much a memory holds on the scale of the other signals. */
const FULL_PRESENCE = 0.2;

export const FIRST_WEIGHTS: readonly number[] = MEMORIES.flatMap(({ weights }) => weights);
export const MEMORY_WORDS = CELL_WORDS * cellsBefore(MEMORIES.length);

/** Minutes wrap round after 32 years. */
const minutesSince = (stamp: number, minute: number): number =>
  ((minute - (stamp >> TAG_BITS)) << TAG_BITS) >> TAG_BITS;

/** Near enough to `Math.exp(-spans)`, and several times faster. */
const fade = (spans: number): number => {
  const root = 8 / (8 + spans);
  const square = root * root;
  const fourth = square * square;
  return fourth * fourth;
};

const keys = new Int32Array(MEMORIES.length);

/** What a trip reads at its start, or writes at its end. The two differ in the last two keys. */
function writeKeys(trips: TripColumns, row: number, atEnd: boolean): void {
  const rider = riderOfKind(trips.kind[row]);
  const from = join(trips.origin[row], rider);
  const to = join(trips.destination[row], rider);
  keys[0] = rider;
  keys[1] = trips.districts[row];
  keys[2] = from;
  keys[3] = to;
  keys[4] = from + to;
  keys[5] = atEnd ? join(to, from) : join(from, to);
  keys[6] = atEnd ? to : from;
}

const cellAt = (memory: number): number => CELL_WORDS * (FIRST_CELLS[memory] + (keys[memory] & MASKS[memory]));

/** The table's first MEMORY_WORDS, seen both as whole numbers and as floats. */
export interface MemoryTable {
  readonly cells: Int32Array;
  readonly values: Float32Array;
}

/** Writes the trip's signals from `first` on. The place after them must hold the log of the model's answer. */
export function recall(
  table: MemoryTable,
  trips: TripColumns,
  row: number,
  signals: Float32Array,
  first: number,
): void {
  const { cells, values } = table;
  const minute = trips.minute[row];
  const logAnswer = signals[first + FIRST_WEIGHTS.length];
  writeKeys(trips, row, false);
  for (let memory = 0, signal = first; memory < keys.length; memory++) {
    const at = cellAt(memory);
    const isHeld = (cells[at] & TAG_MASK) === keys[memory] >>> 24;
    const left = +isHeld * fade(Math.abs(minutesSince(cells[at], minute)) * PER_MINUTE[memory]);
    const count = values[at + COUNT];
    const scale = left / (left * count + PRIOR_COUNTS[memory]);
    signals[signal++] = scale * values[at + ERRORS];
    if (memory < FIRST_RICH) continue;
    const gaps = values[at + LOG_SECONDS] - count * logAnswer;
    const most = LARGEST_GAP * count;
    signals[signal++] = scale * clamp(gaps, -most, most);
    signals[signal++] = scale * count * FULL_PRESENCE;
  }
}

/** A finished trip. It is one object for all, as V8 would allocate each number that is passed on its own. */
export interface Arrival {
  minute: number;
  error: number;
  logSeconds: number;
}

/**
 * An end that is a little late fades nothing. One that is far earlier than the cell's last restarts it, or a clock that
 * was far ahead would freeze it.
 */
export function remember(table: MemoryTable, written: Uint8Array, trips: TripColumns, row: number, arrival: Arrival) {
  const { cells, values } = table;
  const { minute, logSeconds } = arrival;
  const error = clamp(arrival.error, -LARGEST_ERROR, LARGEST_ERROR);
  writeKeys(trips, row, true);
  for (let memory = 0; memory < keys.length; memory++) {
    const at = cellAt(memory);
    const tag = keys[memory] >>> 24;
    const isHeld = (cells[at] & TAG_MASK) === tag;
    const spans = minutesSince(cells[at], minute) * PER_MINUTE[memory];
    const isLate = isHeld && spans < 0 && spans > -1;
    const kept = isLate ? 1 : +isHeld * fade(Math.abs(spans));
    if (!isLate) cells[at] = (minute << TAG_BITS) | tag;
    values[at + COUNT] = kept * values[at + COUNT] + 1;
    values[at + ERRORS] = kept * values[at + ERRORS] + error;
    if (memory >= FIRST_RICH) values[at + LOG_SECONDS] = kept * values[at + LOG_SECONDS] + logSeconds;
    written[at >> BLOCK_SHIFT] = 1;
  }
}
