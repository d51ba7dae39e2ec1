import { distanceMetres } from '../../features/features.ts';
import type { DurationLimits } from '../../settings/model-settings.ts';
import { equationText } from '../equation-text.ts';
import type { OnlineModel } from '../online-model.ts';
import { plausibleMetres, withinLimits } from './duration-limits.ts';
import { SECONDS_PER_METRE, SETTING_OFF_METRES } from './first-guess.ts';
import { ONE_WAY, shapeOf } from './trip-kind.ts';

const BATCH_TRIPS = 8;
const LEAST_RATE = 0.001;
const FIRST_METRES = 2000;
/** A distance of more than this many times the mean is learned as if it were that, or one would tilt the line. */
const FARTHEST = 8;

interface Line {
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
  readonly head: Line;
  /** Sums over the mini-batch so far, with distances measured from the mean. */
  readonly batch: { trips: number; metres: number; squares: number; error: number; tilt: number };
}

/** Seconds as a straight line in metres, by mini-batch SGD on the squared error. */
export const distanceLine: OnlineModel<LineState> = {
  start() {
    const seconds = SECONDS_PER_METRE * (FIRST_METRES + SETTING_OFF_METRES);
    return stateWith({
      batches: 0,
      meanMetres: FIRST_METRES,
      varianceMetres: FIRST_METRES ** 2,
      seconds,
      secondsPerMetre: SECONDS_PER_METRE,
      otherSeconds: [seconds, seconds, seconds],
      otherCounts: [1, 1, 1],
    });
  },
  open: (state, limits) => ({
    predict: (features) => lineSeconds(state.head, shapeOf(features), distanceMetres(features), limits),
    learn: (features, outcome) => learnLine(state, shapeOf(features), distanceMetres(features), outcome, limits),
    explain() {
      const { seconds, secondsPerMetre, meanMetres } = state.head;
      return {
        equation: equationText('seconds', seconds - secondsPerMetre * meanMetres, [['metres', secondsPerMetre]]),
        strongest: [{ feature: 'distance', share: 1 }],
      };
    },
  }),
  storage: {
    key: 'line',
    parametersOf: ({ head }) => ({ head, arrays: {} }),
    stateFrom: ({ head }) => stateWith(head as Line),
  },
};

const stateWith = (head: Line): LineState => ({ head, batch: { trips: 0, metres: 0, squares: 0, error: 0, tilt: 0 } });

export function lineSeconds(line: Line, shape: number, metres: number, limits: DurationLimits): number {
  if (shape !== ONE_WAY) return withinLimits(line.otherSeconds[shape], limits);
  return withinLimits(
    line.seconds + line.secondsPerMetre * (plausibleMetres(metres, limits) - line.meanMetres),
    limits,
  );
}

export function learnLine(
  state: LineState,
  shape: number,
  distance: number,
  outcome: number,
  limits: DurationLimits,
): void {
  const { head, batch } = state;
  const seconds = withinLimits(outcome, limits);
  if (shape !== ONE_WAY) {
    head.otherSeconds[shape] +=
      (seconds - head.otherSeconds[shape]) * Math.max(LEAST_RATE, 1 / ++head.otherCounts[shape]);
    return;
  }
  const farthest = FARTHEST * (head.meanMetres + SETTING_OFF_METRES);
  const metres = Math.min(plausibleMetres(distance, limits), farthest) - head.meanMetres;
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
