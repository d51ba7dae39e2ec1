import type { Features } from '../../../../schemas/examples.ts';
import type { FeatureColumn } from '../../settings/model-settings.ts';
import { cellOf, countOf, moveWeight, weightOf } from '../trips/cross-table.ts';
import { trackWrites } from '../written-blocks.ts';
import { openCrossesFor, writeOpenKeys } from './open-crosses.ts';

const WAVES = 4;
const BINS = 12;
const STEP = 0.6;
/** A finer wave takes more trips to believe. */
const STIFFNESS = Array.from({ length: WAVES }, (_, wave) => (wave + 1) ** 1.3);

const waveAt = (wave: number, rank: number): number => Math.SQRT2 * Math.cos((wave + 1) * Math.PI * rank);
/** By bin, then by wave. */
const WAVE_TABLE = Float64Array.from({ length: BINS * WAVES }, (_, at) =>
  waveAt(at % WAVES, (Math.floor(at / WAVES) + 0.5) / BINS),
);
/** A key's waves lie in neighbouring pairs of the table's cells. */
const hashOf = (key: number, wave: number): number => (key & -(2 * WAVES)) | (wave << 1);

/**
 * Where among the city's durations a trip will fall. One origin leads to many places, so its durations may have several
 * humps, and the whole density is modelled. Its logarithm is a sum of cosine waves over the ranks, and each cross that
 * the trip meets adds a weight to each wave.
 */
export class RankDensity {
  readonly #table: Int32Array;
  readonly #columns: readonly FeatureColumn[];
  readonly #priorCounts: readonly number[];
  // Of the trip last given to `read`.
  readonly #keys: Int32Array;
  readonly #counts: Float64Array;
  readonly #heights = new Float64Array(WAVES);
  readonly #shares = new Float64Array(BINS);

  constructor(table: Int32Array, columns: readonly FeatureColumn[]) {
    this.#table = table;
    this.#columns = columns;
    this.#priorCounts = openCrossesFor(columns).map(({ priorCount }) => priorCount);
    this.#keys = new Int32Array(this.#priorCounts.length);
    this.#counts = new Float64Array(this.#priorCounts.length);
  }

  /** Works out a trip's density, for `quantile` and `learn`. */
  read(features: Features): void {
    const [keys, heights, shares] = [this.#keys, this.#heights.fill(0), this.#shares];
    writeOpenKeys(features, this.#columns, keys);
    for (let cross = 0; cross < keys.length; cross++) {
      for (let wave = 0; wave < WAVES; wave++)
        heights[wave] += weightOf(cellOf(this.#table, hashOf(keys[cross], wave)));
    }
    let total = 0;
    for (let bin = 0; bin < BINS; bin++) {
      let log = 0;
      for (let wave = 0; wave < WAVES; wave++) log += heights[wave] * WAVE_TABLE[bin * WAVES + wave];
      shares[bin] = Math.exp(log);
      total += shares[bin];
    }
    for (let bin = 0; bin < BINS; bin++) shares[bin] /= total;
  }

  /** The rank that this share of such trips stay under. */
  quantile(share: number): number {
    const shares = this.#shares;
    let [bin, left] = [0, share];
    while (bin < BINS - 1 && left > shares[bin]) left -= shares[bin++];
    return Math.min(1, (bin + left / shares[bin]) / BINS);
  }

  /** A step up the likelihood. As in `sgd`, it is shared out among the weights by how unsure each is. */
  learn(rank: number): void {
    const [keys, counts, shares] = [this.#keys, this.#counts, this.#shares];
    const written = trackWrites(this.#table);
    for (let cross = 0; cross < keys.length; cross++)
      counts[cross] = countOf(cellOf(this.#table, hashOf(keys[cross], 0)));
    for (let wave = 0; wave < WAVES; wave++) {
      let [mean, square, gains] = [0, 0, 0];
      for (let bin = 0; bin < BINS; bin++) {
        mean += shares[bin] * WAVE_TABLE[bin * WAVES + wave];
        square += shares[bin] * WAVE_TABLE[bin * WAVES + wave] ** 2;
      }
      for (let cross = 0; cross < keys.length; cross++) gains += this.#gain(cross, wave);
      const step = (STEP * (waveAt(wave, rank) - mean)) / (1 + gains * (square - mean ** 2));
      for (let cross = 0; cross < keys.length; cross++) {
        moveWeight(this.#table, hashOf(keys[cross], wave), step * this.#gain(cross, wave), written);
      }
    }
  }

  #gain(cross: number, wave: number): number {
    return 1 / (this.#counts[cross] + this.#priorCounts[cross] * STIFFNESS[wave]);
  }
}
