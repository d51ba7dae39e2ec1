import type { Features } from '../../../../schemas/examples.ts';
import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { clamp } from '../clamp.ts';
import { estimateColumns } from '../estimates.ts';
import { tripColumns } from '../trips/trip-columns.ts';
import { addDuration, rankOf } from './duration-ranks.ts';
import { firstOpenParameters, type OpenParameters, tailsFor } from './open-predictor.ts';
import { RankDensity } from './rank-density.ts';

/** The nth open trip moves a tail by this over n + TAIL_PRIOR_COUNT. The least step is safe with the stalest version. */
const TAIL_STEP = 3;
const TAIL_PRIOR_COUNT = 200;
const LEAST_TAIL_STEP = 5e-5;
/** After n trips that were told their destination, one in n ÷ SAMPLING is kept, and these are learned in bursts. */
const SAMPLING = 1000;
const LONGEST_STRIDE = 1000;
const BURST_TRIPS = 256;
/** With this many open trips of its own, it has no more use for the others. */
const ENOUGH_OPEN_TRIPS = 200;

export interface OpenState {
  /** Null until it has learned something. */
  learned: OpenParameters | null;
  openTrips: number;
  toldTrips: number;
  /** The value of `toldTrips` at which the next is kept. */
  nextKept: number;
  readonly kept: { readonly features: Features; readonly seconds: number }[];
}

/** Tails that were learned for another coverage are of no use. */
export function startOpen(coverage: number, warm?: { open: OpenParameters | null; coverage: number }): OpenState {
  const learned = structuredClone(warm?.open ?? null);
  if (learned !== null && warm?.coverage !== coverage) Object.assign(learned.tails, tailsFor(coverage));
  return { learned, openTrips: 0, toldTrips: 0, nextKept: 0, kept: [] };
}

/**
 * Learns the model of trips with an open destination. Where there are hardly any, it learns from a thinning sample of
 * the other trips, so that it has an answer when asked and costs such a pipeline next to nothing.
 */
export class OpenLearner {
  readonly #settings: PipelineSettings;
  readonly #state: OpenState;
  #density: RankDensity | null = null;

  constructor(settings: PipelineSettings, state: OpenState) {
    this.#settings = settings;
    this.#state = state;
  }

  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    const state = this.#state;
    const { isOpen } = buffer.of(tripColumns);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (isOpen[row] === 1) this.#learnOpen(buffer, row);
      else if (++state.toldTrips >= state.nextKept) this.#keep(buffer, row);
    }
  }

  #learnOpen(buffer: FeatureBuffer, row: number): void {
    const seconds = buffer.actual[row];
    const { low, high } = buffer.of(estimateColumns);
    const { tails } = this.#learn(buffer.featuresOf(row), seconds);
    // The tails follow the misses of the intervals that were served, which makes up for all that the density has wrong.
    const { under, over } = tailsFor(this.#settings.coverage);
    const step = Math.max(TAIL_STEP / (this.#state.openTrips++ + TAIL_PRIOR_COUNT), LEAST_TAIL_STEP);
    tails.under = clamp(tails.under + step * (under - +(seconds < low[row])), under / 10, 2 * under);
    tails.over = clamp(tails.over + step * (over - +(seconds > high[row])), over / 10, Math.min(2 * over, 0.5));
  }

  #keep(buffer: FeatureBuffer, row: number): void {
    const state = this.#state;
    const { kept, openTrips, toldTrips } = state;
    state.nextKept = toldTrips + Math.min(toldTrips / SAMPLING, LONGEST_STRIDE);
    // An open trip comes a second time, with its destination, and must not be learned twice.
    if (openTrips >= ENOUGH_OPEN_TRIPS || toldTrips <= 2 * openTrips) return;
    if (kept.push({ features: buffer.featuresOf(row).slice(), seconds: buffer.actual[row] }) < BURST_TRIPS) return;
    for (const { features, seconds } of kept.splice(0)) this.#learn(features, seconds);
  }

  #learn(features: Features, seconds: number): OpenParameters {
    this.#state.learned ??= firstOpenParameters(this.#settings.coverage);
    const { learned } = this.#state;
    this.#density ??= new RankDensity(learned.weights, this.#settings.features);
    this.#density.read(features);
    this.#density.learn(rankOf(learned.ranks, seconds));
    addDuration(learned.ranks, seconds);
    return learned;
  }
}
