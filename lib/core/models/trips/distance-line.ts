import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { equationText } from '../equation-text.ts';
import type { Explanation } from '../model.ts';
import type { Part, PointLearner, PointPredictor } from '../point-model.ts';
import { type DurationLimits, logSeconds, plausibleMetres, withinLimits } from './duration-limits.ts';
import { SECONDS_PER_METRE, SETTING_OFF_METRES } from './first-guess.ts';
import { ONE_WAY } from './trip-kind.ts';

const BATCH_TRIPS = 8;
const LEAST_RATE = 0.001;
const FIRST_METRES = 2000;
/** A distance of more than this many times the mean is learned as if it were that, or one would tilt the line. */
const FARTHEST = 8;

export interface LineHead {
  batches: number;
  /** The line is kept as its height at the mean distance and its slope, whose gradients are then independent. */
  meanMetres: number;
  varianceMetres: number;
  seconds: number;
  secondsPerMetre: number;
  /** By shape: the mean duration of trips that have no distance to go by, and their count. */
  readonly otherSeconds: number[];
  readonly otherCounts: number[];
}

export interface LineState {
  readonly head: LineHead;
  /** Sums over the mini-batch so far, with distances measured from the mean. */
  readonly batch: { trips: number; metres: number; squares: number; error: number; tilt: number };
}

export function startLine(head?: LineHead): LineState {
  const seconds = SECONDS_PER_METRE * (FIRST_METRES + SETTING_OFF_METRES);
  return {
    head: structuredClone(head) ?? {
      batches: 0,
      meanMetres: FIRST_METRES,
      varianceMetres: FIRST_METRES ** 2,
      seconds,
      secondsPerMetre: SECONDS_PER_METRE,
      otherSeconds: [seconds, seconds, seconds],
      otherCounts: [1, 1, 1],
    },
    batch: { trips: 0, metres: 0, squares: 0, error: 0, tilt: 0 },
  };
}

export function lineSeconds(line: LineHead, buffer: FeatureBuffer, row: number, limits: DurationLimits): number {
  const shape = buffer.shape[row];
  if (shape !== ONE_WAY) return withinLimits(line.otherSeconds[shape], limits);
  return withinLimits(
    line.seconds + line.secondsPerMetre * (plausibleMetres(buffer.metres[row], limits) - line.meanMetres),
    limits,
  );
}

/** One trip's part in mini-batch SGD on the squared error. */
export function learnLine(state: LineState, buffer: FeatureBuffer, row: number, limits: DurationLimits): void {
  const { head, batch } = state;
  const seconds = withinLimits(buffer.actual[row], limits);
  const shape = buffer.shape[row];
  if (shape !== ONE_WAY) {
    head.otherSeconds[shape] +=
      (seconds - head.otherSeconds[shape]) * Math.max(LEAST_RATE, 1 / ++head.otherCounts[shape]);
    return;
  }
  const farthest = FARTHEST * (head.meanMetres + SETTING_OFF_METRES);
  const metres = Math.min(plausibleMetres(buffer.metres[row], limits), farthest) - head.meanMetres;
  const error = seconds - head.seconds - head.secondsPerMetre * metres;
  batch.metres += metres;
  batch.squares += metres * metres;
  batch.error += error;
  batch.tilt += error * metres;
  if (++batch.trips === BATCH_TRIPS) applyBatch(state);
}

function applyBatch({ head, batch }: LineState): void {
  const rate = Math.max(LEAST_RATE, 2 / (++head.batches + 3)) / BATCH_TRIPS;
  head.varianceMetres += rate * (batch.squares - BATCH_TRIPS * head.varianceMetres);
  head.secondsPerMetre += (rate * batch.tilt) / (head.varianceMetres + SETTING_OFF_METRES ** 2);
  head.seconds += rate * (batch.error + head.secondsPerMetre * batch.metres);
  head.meanMetres += rate * batch.metres;
  batch.trips = batch.metres = batch.squares = batch.error = batch.tilt = 0;
}

export class LinePredictor implements PointPredictor {
  readonly part: Part;
  private readonly limits: DurationLimits;
  private readonly line: LineHead;

  constructor(limits: DurationLimits, line: LineHead) {
    this.part = { head: { line }, arrays: {} };
    this.limits = limits;
    this.line = line;
  }

  guess(buffer: FeatureBuffer, rows: Rows): void {
    for (const row of rows) {
      buffer.prediction[row] = lineSeconds(this.line, buffer, row, this.limits);
      buffer.centre[row] = logSeconds(buffer.prediction[row]);
      buffer.familiarity[row] = 0;
      buffer.treeCentre[row] = Number.NaN;
    }
  }

  explain(): Explanation {
    const { seconds, secondsPerMetre, meanMetres } = this.line;
    return {
      equation: equationText('seconds', seconds - secondsPerMetre * meanMetres, [['metres', secondsPerMetre]]),
      strongest: [{ feature: 'distance', share: 1 }],
    };
  }
}

export class LineLearner implements PointLearner {
  private readonly limits: DurationLimits;
  private readonly state: LineState;

  constructor(limits: DurationLimits, state: LineState) {
    this.limits = limits;
    this.state = state;
  }

  learn(buffer: FeatureBuffer, rows: Rows): void {
    for (const row of rows) learnLine(this.state, buffer, row, this.limits);
  }

  freeze(): LinePredictor {
    return new LinePredictor(this.limits, structuredClone(this.state.head));
  }
}
