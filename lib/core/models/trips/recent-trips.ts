import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import { estimateColumns } from '../estimates.ts';
import type { RecentLayer, RecentMemory, RecentState } from '../recent-layer.ts';
import { BLOCK_SHIFT, trackWrites } from '../written-blocks.ts';
import { logSeconds, withinLimits } from './duration-limits.ts';
import { CELL_WORDS, COUNT, ERRORS, LOG_SECONDS, shareLeft, touch } from './fading-cells.ts';
import { join } from './places.ts';
import { type TripColumns, tripColumns } from './trip-columns.ts';
import { ONE_WAY, riderOfKind, TRIP_RIDERS } from './trip-kind.ts';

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
const FIRST_WEIGHTS = MEMORIES.flatMap(({ weights }) => weights);
const SIGNALS = FIRST_WEIGHTS.length;
const PER_MINUTE = Float64Array.from(MEMORIES, ({ hours }) => 1 / (60 * hours));
const PRIOR_COUNTS = Float64Array.from(MEMORIES, ({ priorCount }) => priorCount);
const MASKS = Int32Array.from(MEMORIES, ({ cells }) => cells - 1);
const cellsBefore = (memory: number): number => MEMORIES.slice(0, memory).reduce((sum, { cells }) => sum + cells, 0);
const FIRST_CELLS = Int32Array.from(MEMORIES, (_, memory) => cellsBefore(memory));

/** After the cells: for each kind of rider, one way or not, each signal's weight and its sum of squared gradients. */
const FIRST_WEIGHT_WORD = CELL_WORDS * cellsBefore(MEMORIES.length);
const GROUPS = 2 * TRIP_RIDERS;

// All in log seconds. The bounds keep one wild trip from counting for more than an unusual one.
const LARGEST_ERROR = 0.5;
const LARGEST_GAP = 0.7;
const FULL_PRESENCE = 0.2;
/** Past this the loss is absolute, so that the correction aims at the median. */
const HUBER_ERROR = 0.1;
const RATE = 0.05;
/** Steps shrink with the root of the squared gradients, from the first of these to the second. */
const [FIRST_SQUARES, MOST_SQUARES] = [3, 1000];
/** Errors count in seconds, so a trip that is longer than this weighs more. */
const USUAL_SECONDS = 800;

/** For each row, its signals and then the log of the answer that they corrected. */
const WIDTH = SIGNALS + 1;

/** Corrects a trip's duration by a weighted sum of what recent trips like it have shown. The weights are learned too. */
export const recentTrips: RecentLayer<{ recentSignals: Float32Array }> = {
  columns: {
    create: (buffer) => ({ recentSignals: buffer.floats(WIDTH) }),
    derive({ recentSignals }, row) {
      recentSignals[row * WIDTH + SIGNALS] = Number.NaN;
    },
  },
  start() {
    const cells = new Int32Array(FIRST_WEIGHT_WORD + 2 * SIGNALS * GROUPS);
    const ofGroup = FIRST_WEIGHTS.flatMap((weight) => [weight, FIRST_SQUARES]);
    floatsOf(cells).set(new Array(GROUPS).fill(ofGroup).flat(), FIRST_WEIGHT_WORD);
    return { head: {}, cells };
  },
  open: (state, settings) => new RecentTrips(state, settings),
};

const floatsOf = ({ buffer, byteOffset, length }: Int32Array) => new Float32Array(buffer, byteOffset, length);

const keys = new Int32Array(MEMORIES.length);

/** The cells that a trip reads at its start, or writes at its end. They differ in the last two. */
function writeKeys(trips: TripColumns, row: number, atEnd: boolean): void {
  const rider = riderOfKind(trips.kind[row]);
  const from = join(trips.origin[row], rider);
  const to = join(trips.destination[row], rider);
  keys[0] = rider;
  keys[1] = trips.districts[row];
  keys[2] = from;
  keys[3] = to;
  keys[4] = (from + to) | 0;
  keys[5] = atEnd ? join(to, from) : join(from, to);
  keys[6] = atEnd ? to : from;
}

const cellAt = (memory: number): number => CELL_WORDS * (FIRST_CELLS[memory] + (keys[memory] & MASKS[memory]));

const firstWeightOf = ({ kind, shape }: TripColumns, row: number): number =>
  FIRST_WEIGHT_WORD + 2 * SIGNALS * (2 * riderOfKind(kind[row]) + +(shape[row] !== ONE_WAY));

class RecentTrips implements RecentMemory {
  readonly #settings: ModelSettings;
  readonly #cells: Int32Array;
  readonly #values: Float32Array;
  #written: Uint8Array | null = null;

  constructor({ cells }: RecentState, settings: ModelSettings) {
    this.#settings = settings;
    this.#cells = cells as Int32Array;
    this.#values = floatsOf(this.#cells);
  }

  correct(buffer: FeatureBuffer, rows: Rows): void {
    const values = this.#values;
    const trips = buffer.of(tripColumns);
    const { prediction } = buffer.of(estimateColumns);
    const { recentSignals } = buffer.of(recentTrips.columns);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const first = row * WIDTH;
      recentSignals[first + SIGNALS] = logSeconds(prediction[row]);
      this.#writeSignals(trips, row, recentSignals, first);
      const correction = weightedSum(values, firstWeightOf(trips, row), recentSignals, first);
      prediction[row] = withinLimits(prediction[row] * Math.exp(correction), this.#settings);
    }
  }

  learn(buffer: FeatureBuffer, rows: Rows): void {
    const trips = buffer.of(tripColumns);
    const { prediction } = buffer.of(estimateColumns);
    const { recentSignals } = buffer.of(recentTrips.columns);
    this.#written ??= trackWrites(this.#cells);
    for (let block = FIRST_WEIGHT_WORD >> BLOCK_SHIFT; block < this.#written.length; block++) this.#written[block] = 1;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const first = row * WIDTH;
      const logActual = logSeconds(buffer.actual[row]);
      const error = logActual - recentSignals[first + SIGNALS];
      if (!Number.isFinite(error)) continue;
      this.#learnWeights(firstWeightOf(trips, row), recentSignals, first, error, prediction[row]);
      const minute = (trips.minute[row] + buffer.actual[row] / 60) | 0;
      writeKeys(trips, row, true);
      this.#remember(this.#written, minute, clamp(error, -LARGEST_ERROR, LARGEST_ERROR), logActual);
    }
  }

  #writeSignals(trips: TripColumns, row: number, signals: Float32Array, first: number): void {
    const values = this.#values;
    const logAnswer = signals[first + SIGNALS];
    writeKeys(trips, row, false);
    for (let memory = 0, signal = first; memory < MEMORIES.length; memory++) {
      const at = cellAt(memory);
      const left = shareLeft(this.#cells, at, keys[memory], trips.minute[row], PER_MINUTE[memory]);
      const count = values[at + COUNT];
      const scale = left / (left * count + PRIOR_COUNTS[memory]);
      signals[signal++] = scale * values[at + ERRORS];
      if (memory < FIRST_RICH) continue;
      const gaps = values[at + LOG_SECONDS] - count * logAnswer;
      signals[signal++] = scale * clamp(gaps, -LARGEST_GAP * count, LARGEST_GAP * count);
      signals[signal++] = scale * count * FULL_PRESENCE;
    }
  }

  /** AdaGrad, as some signals are 0 for most trips. */
  #learnWeights(firstWeight: number, signals: Float32Array, first: number, error: number, seconds: number): void {
    const values = this.#values;
    const left = error - weightedSum(values, firstWeight, signals, first);
    const pull = clamp(left / HUBER_ERROR, -1, 1) * Math.sqrt(seconds / USUAL_SECONDS);
    for (let signal = 0, at = firstWeight; signal < SIGNALS; signal++, at += 2) {
      const gradient = pull * signals[first + signal];
      const squares = Math.min(values[at + 1] + gradient * gradient, MOST_SQUARES);
      values[at] += (RATE * gradient) / Math.sqrt(squares);
      values[at + 1] = squares;
    }
  }

  #remember(written: Uint8Array, minute: number, error: number, logActual: number): void {
    const values = this.#values;
    for (let memory = 0; memory < MEMORIES.length; memory++) {
      const at = cellAt(memory);
      const kept = touch(this.#cells, written, at, keys[memory], minute, PER_MINUTE[memory]);
      values[at + COUNT] = kept * values[at + COUNT] + 1;
      values[at + ERRORS] = kept * values[at + ERRORS] + error;
      if (memory >= FIRST_RICH) values[at + LOG_SECONDS] = kept * values[at + LOG_SECONDS] + logActual;
    }
  }
}

function weightedSum(values: Float32Array, firstWeight: number, signals: Float32Array, first: number): number {
  let sum = 0;
  for (let signal = 0; signal < SIGNALS; signal++) sum += values[firstWeight + 2 * signal] * signals[first + signal];
  return sum;
}
