import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import type { ColumnarModel, ColumnarRegressor } from '../online-model.ts';
import {
  batchLoops,
  cellOf,
  emptyCrossTable,
  type KeySteps,
  MANY_CELLS,
  moveWeight,
  weightOf,
  widened,
} from './cross-table.ts';
import { type CrossColumns, crossColumns, crossesFor } from './crosses.ts';
import { logSeconds } from './duration-limits.ts';
import { centredLogMetresOf, firstGuessOf, PacePredictor, type PaceSummary } from './pace-predictor.ts';
import { TRIP_KINDS } from './trip-kind.ts';

const BATCH_TRIPS = 4;
const FIRST_SPREAD = 0.3;
const LEAST_SPREAD = 0.01;
const SPREAD_MEMORY = 500;
/** Past this share of the usual error the loss is absolute, so the model finds the median and no outcome is wild. */
const HUBER_SHARE = 0.4;
const STEP = 0.5;
/** The first guess may be far off, so the first steps are longer by this share. It has halved after so many trips. */
const [FIRST_BOOST, YOUNG_TRIPS] = [0.5, 30];
const NOISE_DAMPING = 0.83;
const SLOPE_MEMORY = 1023;
const SLOPE_PRIOR_COUNT = 4;
/** Errors count in seconds, so a longer trip weighs a little more. */
const WEIGHT_PER_LOG_METRE = 0.14;
const STRENGTH_SAMPLING = 16;

type BatchLoops = ReturnType<typeof batchLoops>;

interface PaceState {
  readonly head: PaceSummary;
  readonly table: Int32Array;
  /** The mini-batch so far. */
  readonly batch: { trips: number; slopeStep: number } & KeySteps;
}

/** The `sgd` model of trips: a weight of log pace for each cross that a trip meets. */
export const pace: ColumnarModel<PaceState> = {
  columns: crossColumns,
  start() {
    const spreads = new Array(TRIP_KINDS).fill(FIRST_SPREAD);
    const spreadCounts = new Array(TRIP_KINDS).fill(10);
    return stateWith({ learned: 0, slope: 0, spreads, spreadCounts, strengths: [] }, emptyCrossTable());
  },
  upgrade(state, { features }) {
    const { head, table, batch } = state;
    const crosses = crossesFor(features);
    if (head.strengths.length === crosses.length) return state;
    // Not through `batchLoops`: a second set of its closures would stop V8 from folding arrays into the learner's.
    for (let place = 0; place < batch.trips * head.strengths.length; place++) {
      if (batch.steps[place] !== 0) moveWeight(table, batch.hashes[place], batch.steps[place]);
    }
    const strengths = crosses.map((_, cross) => head.strengths[cross] ?? 0);
    const slope = head.slope + batch.slopeStep;
    return stateWith({ ...head, slope, strengths }, widened(table, features.length > 0 ? MANY_CELLS : 0));
  },
  open: (state, settings) => new PaceLearner(settings, state),
  storage: {
    key: 'pace',
    parametersOf: ({ head, table }) => ({ head, arrays: { crosses: table } }),
    stateFrom: ({ head, arrays }) => stateWith(head as PaceSummary, arrays.crosses as Int32Array),
  },
};

function stateWith(head: PaceSummary, table: Int32Array): PaceState {
  const size = BATCH_TRIPS * head.strengths.length;
  return {
    head,
    table,
    batch: { trips: 0, slopeStep: 0, hashes: new Int32Array(size), steps: new Float64Array(size) },
  };
}

/**
 * Mini-batch SGD in log seconds. A weight's step shrinks with the trips that it has seen, and an error is shared out
 * among a trip's weights by how unsure each is, as a Kalman filter would. So there is no learning rate to tune.
 */
class PaceLearner extends PacePredictor implements ColumnarRegressor {
  private readonly state: PaceState;
  /** Made at the first lesson, as V8 folds arrays into a closure only while there is one of its kind. */
  private loops: BatchLoops | null = null;

  constructor(settings: ModelSettings, state: PaceState) {
    super(settings, state.head, state.table);
    this.state = state;
  }

  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    const { head, table, batch } = this.state;
    head.hasAllCrosses = true;
    this.loops ??= batchLoops(
      table,
      Float64Array.from(crossesFor(buffer.settings.features), (cross) => cross.priorCount),
      batch,
    );
    const columns = buffer.of(crossColumns);
    for (let index = 0; index < rows.length; index++) this.learnRow(this.loops, columns, buffer.actual, rows[index]);
  }

  private learnRow(loops: BatchLoops, columns: CrossColumns, actual: Float64Array, row: number): void {
    const { hashes, crosses, met, trips, logMetres } = columns;
    const { head, batch } = this.state;
    const first = row * crosses;
    const centredLogMetres = centredLogMetresOf(trips.shape[row], logMetres[row]);
    loops.add(hashes, first, met[row], batch.trips);
    const weights = loops.sums[0];
    const variance = loops.sums[1];
    const error = logSeconds(actual[row]) - (firstGuessOf(logMetres[row]) + head.slope * centredLogMetres + weights);
    const spread = this.trackSpread(trips.kind[row], error);
    const pull = clamp(error / (HUBER_SHARE * spread), -1, 1) * spread * (1 + WEIGHT_PER_LOG_METRE * centredLogMetres);
    const youth = 1 + FIRST_BOOST / (1 + head.learned / YOUNG_TRIPS);
    const step = (STEP * youth * pull) / (variance + NOISE_DAMPING * spread);
    loops.share(batch.trips, step);
    batch.slopeStep += (step * centredLogMetres) / (Math.min(head.learned, SLOPE_MEMORY) + SLOPE_PRIOR_COUNT);
    if (++head.learned % STRENGTH_SAMPLING === 0) this.trackStrengths(hashes, first, met[row]);
    if (++batch.trips === BATCH_TRIPS) this.applyBatch(loops);
  }

  private trackSpread(kind: number, error: number): number {
    const { spreads, spreadCounts } = this.state.head;
    if (spreadCounts[kind] < SPREAD_MEMORY) spreadCounts[kind]++;
    spreads[kind] += (clamp(Math.abs(error), LEAST_SPREAD, 3) - spreads[kind]) / spreadCounts[kind];
    return spreads[kind];
  }

  private trackStrengths(hashes: Int32Array, first: number, met: number): void {
    const { head, table } = this.state;
    const rate = Math.max(STRENGTH_SAMPLING / head.learned, 1 / SPREAD_MEMORY);
    for (let cross = 0; cross < head.strengths.length; cross++) {
      const size = cross >= met ? 0 : Math.abs(weightOf(cellOf(table, hashes[first + cross])));
      head.strengths[cross] += rate * (size - head.strengths[cross]);
    }
  }

  private applyBatch(loops: BatchLoops): void {
    const { head, batch } = this.state;
    loops.apply();
    head.slope += batch.slopeStep;
    batch.slopeStep = 0;
    batch.trips = 0;
  }
}
