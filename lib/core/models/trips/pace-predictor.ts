import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { estimateColumns } from '../estimates.ts';
import type { Explanation } from '../online-model.ts';
import { strongest } from '../strongest.ts';
import { cellOf, countOf, sumWeights } from './cross-table.ts';
import { crossColumns, crossesFor, firstCrossesFor, PAIR_CROSS } from './crosses.ts';
import { withinLimits } from './duration-limits.ts';
import { SECONDS_PER_METRE } from './first-guess.ts';
import { ONE_WAY } from './trip-kind.ts';

/** The `sgd` model of trips, but for its table of weights. */
export interface PaceSummary {
  learned: number;
  /** How log pace changes with log distance. */
  slope: number;
  /** By kind of trip: the recent mean absolute error in log seconds, and how many trips it rests on. */
  readonly spreads: number[];
  readonly spreadCounts: number[];
  /** By cross: the recent mean size of its weights. */
  readonly strengths: number[];
  /** Unset in model format 1, whose trips meet only `firstCrossesFor`, and until such a model learns on. */
  hasAllCrosses?: true;
}

const LOG_PACE = Math.log(SECONDS_PER_METRE);
/** The slope turns about 1.8 km, so that it barely moves the overall pace. */
const PIVOT_LOG_METRES = 7.5;
/** The usual mean absolute deviation of a city's log distances, which puts distance on the scale of the crosses. */
const DISTANCE_SPREAD = 0.5;

// Log seconds = `firstGuessOf` + slope × `centredLogMetresOf` + the weights at the trip's hashes.
export const firstGuessOf = (logMetres: number): number => LOG_PACE + logMetres;
export const centredLogMetresOf = (shape: number, logMetres: number): number =>
  shape === ONE_WAY ? logMetres - PIVOT_LOG_METRES : 0;

export class PacePredictor {
  private readonly settings: ModelSettings;
  private readonly head: PaceSummary;
  private readonly table: Int32Array;
  private readonly firstCrosses: number;

  constructor(settings: ModelSettings, head: PaceSummary, table: Int32Array) {
    this.settings = settings;
    this.head = head;
    this.table = table;
    this.firstCrosses = firstCrossesFor(settings.features).length;
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const { table, settings } = this;
    const { slope, hasAllCrosses } = this.head;
    const { hashes, crosses, met, trips, logMetres } = buffer.of(crossColumns);
    const { prediction, rawScore, logCount } = buffer.of(estimateColumns);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const weights = sumWeights(table, hashes, row * crosses, hasAllCrosses ? met[row] : this.firstCrosses);
      rawScore[row] =
        firstGuessOf(logMetres[row]) + slope * centredLogMetresOf(trips.shape[row], logMetres[row]) + weights;
      prediction[row] = withinLimits(Math.exp(rawScore[row]), settings);
      logCount[row] = 32 - Math.clz32(countOf(cellOf(table, hashes[row * crosses + PAIR_CROSS])));
    }
  }

  explain(): Explanation {
    const { strengths, slope } = this.head;
    const crosses = crossesFor(this.settings.features).map(({ name }, cross) => [name, strengths[cross]] as const);
    return { equation: null, strongest: strongest([['distance', Math.abs(1 + slope) * DISTANCE_SPREAD], ...crosses]) };
  }
}
