import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import type { ColumnarModel, ColumnarRegressor } from '../online-model.ts';
import { batchLoops, cellOf, emptyCrossTable, fetchCells, type KeySteps, weightOf } from './cross-table.ts';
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
const NOISE_DAMPING = 0.83;
const SLOPE_MEMORY = 1023;
const SLOPE_PRIOR_COUNT = 27;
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
  start(settings) {
    const spreads = new Array(TRIP_KINDS).fill(FIRST_SPREAD);
    const spreadCounts = new Array(TRIP_KINDS).fill(10);
    const strengths = crossesFor(settings.features).map(() => 0);
    return stateWith({ learned: 0, slope: 0, spreads, spreadCounts, strengths }, emptyCrossTable());
  },
  open: (state, settings) => new PaceLearner(settings, state),
  storage: {
    key: 'pace',
    parametersOf: ({ head, table }) => ({ head, arrays: { crosses: table } }),
    stateFrom: ({ head, arrays }, { features }) => {
      const saved = head as PaceSummary;
      const strengths = crossesFor(features).map((_, cross) => saved.strengths[cross] ?? 0);
      return stateWith({ ...saved, strengths }, arrays.crosses as Int32Array);
    },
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
    const { table, batch } = this.state;
    this.loops ??= batchLoops(
      table,
      Float64Array.from(crossesFor(buffer.settings.features), (cross) => cross.priorCount),
      batch,
    );
    const columns = buffer.of(crossColumns);
    fetchCells(table, columns.hashes, columns.crosses, rows);
    for (let index = 0; index < rows.length; index++) this.learnRow(this.loops, columns, buffer.actual, rows[index]);
  }

  private learnRow(loops: BatchLoops, columns: CrossColumns, actual: Float64Array, row: number): void {
    const { hashes, crosses, trips, logMetres } = columns;
    const { head, batch } = this.state;
    const first = row * crosses;
    const centredLogMetres = centredLogMetresOf(trips.shape[row], logMetres[row]);
    loops.add(hashes, first, batch.trips);
    const weights = loops.sums[0];
    const variance = loops.sums[1];
    const error = logSeconds(actual[row]) - (firstGuessOf(logMetres[row]) + head.slope * centredLogMetres + weights);
    const spread = this.trackSpread(trips.kind[row], error);
    const pull = clamp(error / (HUBER_SHARE * spread), -1, 1) * spread * (1 + WEIGHT_PER_LOG_METRE * centredLogMetres);
    const step = (STEP * pull) / (variance + NOISE_DAMPING * spread);
    loops.share(batch.trips, step);
    batch.slopeStep += (step * centredLogMetres) / (Math.min(head.learned, SLOPE_MEMORY) + SLOPE_PRIOR_COUNT);
    if (++head.learned % STRENGTH_SAMPLING === 0) this.trackStrengths(hashes, first);
    if (++batch.trips === BATCH_TRIPS) this.applyBatch(loops);
  }

  private trackSpread(kind: number, error: number): number {
    const { spreads, spreadCounts } = this.state.head;
    if (spreadCounts[kind] < SPREAD_MEMORY) spreadCounts[kind]++;
    spreads[kind] += (clamp(Math.abs(error), LEAST_SPREAD, 3) - spreads[kind]) / spreadCounts[kind];
    return spreads[kind];
  }

  private trackStrengths(hashes: Int32Array, first: number): void {
    const { head, table } = this.state;
    const rate = Math.max(STRENGTH_SAMPLING / head.learned, 1 / SPREAD_MEMORY);
    for (let cross = 0; cross < head.strengths.length; cross++) {
      const size = Math.abs(weightOf(cellOf(table, hashes[first + cross])));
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
