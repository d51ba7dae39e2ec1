import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { type ModelSettings, streamKindOf } from '../../settings/model-settings.ts';
import { estimateColumns } from '../estimates.ts';
import { emptyCrossTable } from '../trips/cross-table.ts';
import { logSeconds, withinLimits } from '../trips/duration-limits.ts';
import { tripColumns } from '../trips/trip-columns.ts';
import { firstRanks, secondsAt } from './duration-ranks.ts';
import { RankDensity } from './rank-density.ts';

/** The shares of a trip's modelled density that lie under `low` and over `high`. */
export interface Tails {
  under: number;
  over: number;
}

/** What a version holds of the model of trips with an open destination. */
export interface OpenParameters {
  readonly tails: Tails;
  readonly weights: Int32Array;
  readonly ranks: Float64Array;
}

/** Durations have a long upper tail, so an interval is shorter when most misses fall over it. */
export const tailsFor = (coverage: number): Tails => ({ under: 0.25 * (1 - coverage), over: 0.75 * (1 - coverage) });

export function firstOpenParameters(coverage: number): OpenParameters {
  return { tails: tailsFor(coverage), weights: emptyCrossTable(), ranks: firstRanks() };
}

const NO_ROWS: Rows = new Int32Array(0);

/** The rows that are not of open trips, and those that are. */
export function splitOffOpen(buffer: FeatureBuffer, rows: Rows): [others: Rows, open: Rows] {
  if (streamKindOf(buffer.settings) !== 'trips') return [rows, NO_ROWS];
  const { isOpen } = buffer.of(tripColumns);
  let count = 0;
  for (let index = 0; index < rows.length; index++) count += isOpen[rows[index]];
  return count === 0 ? [rows, NO_ROWS] : [rows.filter((row) => !isOpen[row]), rows.filter((row) => isOpen[row])];
}

/** Answers for trips with an open destination, whichever model answers for the others. */
export class OpenPredictor {
  readonly #parameters: OpenParameters;
  readonly #density: RankDensity;

  constructor(settings: ModelSettings, parameters: OpenParameters) {
    this.#parameters = parameters;
    this.#density = new RankDensity(parameters.weights, settings.features);
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const { tails, ranks } = this.#parameters;
    const { prediction, low, high, rawScore, logCount, treeScore } = buffer.of(estimateColumns);
    const seconds = (share: number): number =>
      withinLimits(secondsAt(ranks, this.#density.quantile(share)), buffer.settings);
    for (const row of rows) {
      this.#density.read(buffer.featuresOf(row));
      prediction[row] = seconds(0.5);
      low[row] = seconds(tails.under);
      high[row] = seconds(1 - tails.over);
      rawScore[row] = logSeconds(prediction[row]);
      logCount[row] = 0;
      treeScore[row] = Number.NaN;
    }
  }
}
