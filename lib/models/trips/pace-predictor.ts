import type { Features } from '../../../schemas/examples.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import type { Explanation } from '../model.ts';
import { type Guess, guessOf, type Part, type PointPredictor } from '../point-model.ts';
import { strongest } from '../strongest.ts';
import { cellOf, countOf, sumWeights } from './cross-table.ts';
import { crossesFor, hashCrosses, PAIR_CROSS } from './crosses.ts';
import { withinLimits } from './duration-limits.ts';
import { effortMetres, SECONDS_PER_METRE } from './first-guess.ts';
import { ONE_WAY, shapeOf } from './trip-kind.ts';

/** The `sgd` model of trips, but for its table of weights. */
export interface PaceHead {
  learned: number;
  /** How log pace changes with log distance. */
  slope: number;
  /** By kind of trip: the recent mean absolute error in log seconds, and how many trips it rests on. */
  readonly spreads: number[];
  readonly spreadCounts: number[];
  /** By cross: the recent mean size of its weights. */
  readonly strengths: number[];
}

const LOG_PACE = Math.log(SECONDS_PER_METRE);
/** The slope turns about 1.8 km, so that it barely moves the overall pace. */
const PIVOT_LOG_METRES = 7.5;
/** The usual mean absolute deviation of a city's log distances, which puts distance on the scale of the crosses. */
const DISTANCE_SPREAD = 0.5;

/** Places a trip in the model: log seconds = `start` + slope × `lever` + the weights at `hashes`. */
export class TripTerms {
  readonly hashes: Int32Array;
  start = 0.5;
  lever = 0.5;
  private readonly settings: PipelineSettings;

  constructor(settings: PipelineSettings) {
    this.settings = settings;
    this.hashes = new Int32Array(crossesFor(settings.features).length);
  }

  read(features: Features): void {
    const logMetres = Math.log(effortMetres(features, this.settings));
    this.start = LOG_PACE + logMetres;
    this.lever = shapeOf(features) === ONE_WAY ? logMetres - PIVOT_LOG_METRES : 0;
    hashCrosses(features, logMetres, this.settings.features, this.hashes);
  }
}

export class PacePredictor implements PointPredictor {
  readonly part: Part;
  private readonly settings: PipelineSettings;
  private readonly head: PaceHead;
  private readonly table: Int32Array;
  private readonly terms: TripTerms;

  constructor(settings: PipelineSettings, head: PaceHead, table: Int32Array) {
    this.part = { head: { pace: head }, arrays: { crosses: table } };
    this.settings = settings;
    this.head = head;
    this.table = table;
    this.terms = new TripTerms(settings);
  }

  guess(features: Features): Guess {
    const { terms, table } = this;
    const { hashes } = terms;
    terms.read(features);
    const centre = terms.start + this.head.slope * terms.lever + sumWeights(table, hashes);
    const pairTrips = countOf(cellOf(table, hashes[PAIR_CROSS]));
    return guessOf(withinLimits(Math.exp(centre), this.settings), centre, 32 - Math.clz32(pairTrips));
  }

  explain(): Explanation {
    const { strengths, slope } = this.head;
    const crosses = crossesFor(this.settings.features).map(({ name }, cross) => [name, strengths[cross]] as const);
    return { equation: null, strongest: strongest([['distance', Math.abs(1 + slope) * DISTANCE_SPREAD], ...crosses]) };
  }
}
