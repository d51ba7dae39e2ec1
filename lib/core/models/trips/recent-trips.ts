import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import { estimateColumns } from '../estimates.ts';
import type { RecentLayer, RecentMemory, RecentState } from '../recent-layer.ts';
import { BLOCK_SHIFT, trackWrites } from '../written-blocks.ts';
import { logSeconds, withinLimits } from './duration-limits.ts';
import { type Arrival, FIRST_WEIGHTS, MEMORY_WORDS, type MemoryTable, recall, remember } from './fading-memories.ts';
import { type TripColumns, tripColumns } from './trip-columns.ts';
import { ONE_WAY, riderOfKind, TRIP_RIDERS } from './trip-kind.ts';

const SIGNALS = FIRST_WEIGHTS.length;
/** For each row, its signals and then the log of the answer that they corrected. */
const WIDTH = SIGNALS + 1;
/** Each kind of rider, one way or not, has its own weights. They follow the memories, each with its squared gradients. */
const GROUPS = 2 * TRIP_RIDERS;

/** In log seconds. Past this the loss is absolute, so that the correction aims at the median. */
const HUBER_ERROR = 0.1;
const RATE = 0.05;
/** Steps shrink with the root of the squared gradients, from the first of these to the second. */
const FIRST_SQUARES = 3;
const MOST_SQUARES = 1000;
/** Errors count in seconds, so a trip that is longer than this weighs more. */
const USUAL_SECONDS = 800;

/** Corrects a trip's duration by a weighted sum of what recent trips like it have shown. The weights are learned too. */
export const recentTrips: RecentLayer<{ recentSignals: Float32Array }> = {
  columns: {
    create: (buffer) => ({ recentSignals: buffer.floats(WIDTH) }),
    derive({ recentSignals }, row) {
      recentSignals[row * WIDTH + SIGNALS] = Number.NaN;
    },
  },
  start() {
    const cells = new Int32Array(MEMORY_WORDS + 2 * SIGNALS * GROUPS);
    const ofGroup = FIRST_WEIGHTS.flatMap((weight) => [weight, FIRST_SQUARES]);
    floatsOf(cells).set(new Array(GROUPS).fill(ofGroup).flat(), MEMORY_WORDS);
    return { head: {}, cells };
  },
  open: (state, settings) => new RecentTrips(state, settings),
};

const floatsOf = ({ buffer, byteOffset, length }: Int32Array) => new Float32Array(buffer, byteOffset, length);

const firstWeightOf = ({ kind, shape }: TripColumns, row: number): number =>
  MEMORY_WORDS + 2 * SIGNALS * (2 * riderOfKind(kind[row]) + +(shape[row] !== ONE_WAY));

class RecentTrips implements RecentMemory {
  readonly #settings: ModelSettings;
  readonly #table: MemoryTable;
  readonly #arrival: Arrival = { minute: 0, error: Number.NaN, logSeconds: Number.NaN };
  #written: Uint8Array | null = null;

  constructor({ cells }: RecentState, settings: ModelSettings) {
    this.#settings = settings;
    this.#table = { cells: cells as Int32Array, values: floatsOf(cells as Int32Array) };
  }

  correct(buffer: FeatureBuffer, rows: Rows): void {
    const trips = buffer.of(tripColumns);
    const { prediction } = buffer.of(estimateColumns);
    const { recentSignals } = buffer.of(recentTrips.columns);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const first = row * WIDTH;
      recentSignals[first + SIGNALS] = logSeconds(prediction[row]);
      recall(this.#table, trips, row, recentSignals, first);
      const correction = weightedSum(this.#table.values, firstWeightOf(trips, row), recentSignals, first);
      prediction[row] = withinLimits(prediction[row] * Math.exp(correction), this.#settings);
    }
  }

  learn(buffer: FeatureBuffer, rows: Rows): void {
    const arrival = this.#arrival;
    const trips = buffer.of(tripColumns);
    const { prediction } = buffer.of(estimateColumns);
    const { recentSignals } = buffer.of(recentTrips.columns);
    this.#written ??= trackWrites(this.#table.cells);
    this.#written.fill(1, MEMORY_WORDS >> BLOCK_SHIFT);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      arrival.logSeconds = logSeconds(buffer.actual[row]);
      arrival.error = arrival.logSeconds - recentSignals[row * WIDTH + SIGNALS];
      if (!Number.isFinite(arrival.error)) continue;
      arrival.minute = (trips.minute[row] + buffer.actual[row] / 60) | 0;
      remember(this.#table, this.#written, trips, row, arrival);
      this.#learnWeights(firstWeightOf(trips, row), recentSignals, row * WIDTH, arrival.error, prediction[row]);
    }
  }

  /** AdaGrad, as some signals are 0 for most trips. */
  #learnWeights(firstWeight: number, signals: Float32Array, first: number, error: number, seconds: number): void {
    const { values } = this.#table;
    const left = error - weightedSum(values, firstWeight, signals, first);
    const pull = clamp(left / HUBER_ERROR, -1, 1) * Math.sqrt(seconds / USUAL_SECONDS);
    for (let signal = 0, at = firstWeight; signal < SIGNALS; signal++, at += 2) {
      const gradient = pull * signals[first + signal];
      const squares = Math.min(values[at + 1] + gradient * gradient, MOST_SQUARES);
      values[at] += (RATE * gradient) / Math.sqrt(squares);
      values[at + 1] = squares;
    }
  }
}

function weightedSum(values: Float32Array, firstWeight: number, signals: Float32Array, first: number): number {
  let sum = 0;
  for (let signal = 0; signal < SIGNALS; signal++) sum += values[firstWeight + 2 * signal] * signals[first + signal];
  return sum;
}
