import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { clamp } from '../clamp.ts';
import type { Part, PointLearner } from '../point-model.ts';
import { batchLoops, cellOf, emptyCrossTable, fetchCells, type KeySteps, weightOf } from './cross-table.ts';
import { crossesFor } from './crosses.ts';
import { logSeconds } from './duration-limits.ts';
import { centredLogMetresOf, firstGuessOf, type PaceHead, PacePredictor } from './pace-predictor.ts';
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

export interface PaceState {
  readonly head: PaceHead;
  readonly table: Int32Array;
  /** The mini-batch so far. */
  readonly batch: { trips: number; slopeStep: number } & KeySteps;
}

export function startPace(settings: PipelineSettings, head?: PaceHead, table?: Int32Array): PaceState {
  const crosses = crossesFor(settings.features).length;
  const size = BATCH_TRIPS * crosses;
  return {
    head: structuredClone(head) ?? {
      learned: 0,
      slope: 0,
      spreads: new Array(TRIP_KINDS).fill(FIRST_SPREAD),
      spreadCounts: new Array(TRIP_KINDS).fill(10),
      strengths: new Array(crosses).fill(0),
    },
    table: table?.slice() ?? emptyCrossTable(),
    batch: { trips: 0, slopeStep: 0, hashes: new Int32Array(size), steps: new Float64Array(size) },
  };
}

/**
 * Mini-batch SGD in log seconds. A weight's step shrinks with the trips that it has seen, and an error is shared out
 * among a trip's weights by how unsure each is, as a Kalman filter would. So there is no learning rate to tune.
 */
export class PaceLearner implements PointLearner {
  private readonly settings: PipelineSettings;
  private readonly state: PaceState;
  private readonly loops: ReturnType<typeof batchLoops>;

  constructor(settings: PipelineSettings, state: PaceState) {
    this.settings = settings;
    this.state = state;
    const priorCounts = Float64Array.from(crossesFor(settings.features), (cross) => cross.priorCount);
    this.loops = batchLoops(state.table, priorCounts, state.batch);
  }

  learn(buffer: FeatureBuffer, rows: Rows): void {
    fetchCells(this.state.table, buffer.hashes, buffer.crosses, rows);
    for (let index = 0; index < rows.length; index++) this.learnRow(buffer, rows[index]);
  }

  freeze(unwanted?: Part['arrays']): PacePredictor {
    const { head, table } = this.state;
    const copy = (unwanted?.crosses as Int32Array | undefined) ?? emptyCrossTable();
    copy.set(table);
    return new PacePredictor(this.settings, structuredClone(head), copy);
  }

  private learnRow({ hashes, crosses, shape, kind, logMetres, actual }: FeatureBuffer, row: number): void {
    const { loops } = this;
    const { head, batch } = this.state;
    const first = row * crosses;
    const centredLogMetres = centredLogMetresOf(shape[row], logMetres[row]);
    loops.add(hashes, first, batch.trips);
    const weights = loops.sums[0];
    const variance = loops.sums[1];
    const error = logSeconds(actual[row]) - (firstGuessOf(logMetres[row]) + head.slope * centredLogMetres + weights);
    const spread = this.trackSpread(kind[row], error);
    const pull = clamp(error / (HUBER_SHARE * spread), -1, 1) * spread * (1 + WEIGHT_PER_LOG_METRE * centredLogMetres);
    const step = (STEP * pull) / (variance + NOISE_DAMPING * spread);
    loops.share(batch.trips, step);
    batch.slopeStep += (step * centredLogMetres) / (Math.min(head.learned, SLOPE_MEMORY) + SLOPE_PRIOR_COUNT);
    if (++head.learned % STRENGTH_SAMPLING === 0) this.trackStrengths(hashes, first);
    if (++batch.trips === BATCH_TRIPS) this.applyBatch();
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

  private applyBatch(): void {
    const { head, batch } = this.state;
    this.loops.apply();
    head.slope += batch.slopeStep;
    batch.slopeStep = 0;
    batch.trips = 0;
  }
}
