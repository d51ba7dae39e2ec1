import type { Features } from '../../../../schemas/examples.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import type { OnlineModel, Regressor } from '../online-model.ts';
import { type ColumnScale, scaleOf, standardised, tamed, UNSEEN_SCALE } from './column-scale.ts';
import { emptyLevels, LinearPredictor, type LinearWeights, levelOf } from './linear-predictor.ts';

const RECENT_READINGS = 512;
const RESCALE_EVERY = 128;
const LEAST_RATE = 0.02;
/** The rate halves after this many readings for each column. */
const YOUTH_PER_COLUMN = 12;
const LARGEST_BATCH = 8;
/** An error of more than this many times the usual one is learned as if it were that. */
const WILDEST_ERROR = 6;
const ERROR_MEMORY = 50;
/** A column whose spread leaps was nearly constant, and what was learned from its jitter must not leap with it. */
const MOST_WEIGHT_GROWTH = 4;
const LEAST_LEVEL_RATE = 0.01;

interface LinearState {
  readonly head: LinearWeights;
  readonly levels: Float64Array;
  /** Rings of the latest values: one for each column, then the target's. A version learns nothing, and has none. */
  readonly recent: Float64Array[];
  seen: number;
  targetScale: ColumnScale;
  /** A warm start keeps the scales that it came with until the rings are full. */
  readonly firstRescale: number;
  /** The mini-batch so far: its size, and its steps for each column and then the intercept. */
  batchSize: number;
  readonly batch: Float64Array;
}

/** The online model of readings. */
export const linear: OnlineModel<LinearState> = {
  start({ features }) {
    const [weights, scales] = [features.map(() => 0), features.map(() => UNSEEN_SCALE)];
    return stateWith({ age: 0, intercept: 0, error: 0, weights, scales }, emptyLevels());
  },
  open: (state, settings) => new LinearLearner(settings, state),
  storage: {
    key: 'linear',
    parametersOf: ({ head, levels }) => ({ head, arrays: { levels } }),
    stateFrom: ({ head, arrays }, { features }) => {
      const saved = head as LinearWeights;
      const weights = features.map((_, column) => saved.weights[column] ?? 0);
      const scales = features.map((_, column) => saved.scales[column] ?? UNSEEN_SCALE);
      return stateWith({ ...saved, weights, scales }, arrays.levels as Float64Array);
    },
  },
};

function stateWith(head: LinearWeights, levels: Float64Array): LinearState {
  return {
    head,
    levels,
    recent: [],
    seen: 0,
    targetScale: UNSEEN_SCALE,
    firstRescale: Math.min(head.age, RECENT_READINGS),
    batchSize: 0,
    batch: new Float64Array(head.weights.length + 1),
  };
}

/** Mini-batch SGD on the squared error. Steps are normalised, so no unit, offset or wild value makes it diverge. */
class LinearLearner extends LinearPredictor implements Regressor {
  private readonly state: LinearState;
  private readonly inputs: Float64Array;

  constructor(settings: ModelSettings, state: LinearState) {
    super(settings, state.head, state.levels);
    this.state = state;
    this.inputs = new Float64Array(settings.features.length);
  }

  learn(features: Features, actual: number): void {
    const { state, inputs } = this;
    const { head, batch } = state;
    this.remember(features, actual);
    const error = this.trackError(tamed(actual) - this.predict(features));
    const rate = Math.max(LEAST_RATE, 1 / (1 + head.age++ / (YOUTH_PER_COLUMN * batch.length)));
    let squares = 1;
    for (let column = 0; column < inputs.length; column++) {
      inputs[column] = this.hasLevel(features, column) ? 0 : standardised(features[column], head.scales[column]);
      squares += inputs[column] ** 2;
    }
    const step = (rate * error) / Math.max(squares, batch.length);
    for (let column = 0; column < inputs.length; column++) batch[column] += step * inputs[column];
    batch[inputs.length] += step;
    this.learnLevels(features, error);
    if (++state.batchSize >= Math.min(LARGEST_BATCH, 0.5 / rate)) this.applyBatch();
  }

  private trackError(error: number): number {
    const { head, targetScale } = this.state;
    const limit = WILDEST_ERROR * Math.max(head.error, targetScale.spread / 100);
    const bounded = limit > 0 ? clamp(error, -limit, limit) : error;
    head.error += (Math.abs(bounded) - head.error) / Math.min(head.age + 1, ERROR_MEMORY);
    return bounded;
  }

  private learnLevels(features: Features, error: number): void {
    const { levels, head } = this.state;
    let count = 0;
    for (let column = 0; column < this.inputs.length; column++) count += +this.hasLevel(features, column);
    for (let column = 0; count > 0 && column < this.inputs.length; column++) {
      if (!this.hasLevel(features, column)) continue;
      const level = levelOf(column, features[column]);
      levels[level] += error * Math.max(LEAST_LEVEL_RATE / count, 2 / (++levels[level + 1] + 3 * count));
      if (this.settings.features[column].kind === 'number') continue;
      head.weights[column] += (Math.abs(levels[level]) - head.weights[column]) / ERROR_MEMORY;
    }
  }

  private applyBatch(): void {
    const { head, batch } = this.state;
    for (let column = 0; column < head.weights.length; column++) head.weights[column] += batch[column];
    head.intercept += batch[head.weights.length];
    batch.fill(0);
    this.state.batchSize = 0;
  }

  private remember(features: Features, actual: number): void {
    const { state } = this;
    while (state.recent.length <= this.inputs.length)
      state.recent.push(new Float64Array(RECENT_READINGS).fill(Number.NaN));
    const slot = state.seen++ % RECENT_READINGS;
    for (let column = 0; column < this.inputs.length; column++) state.recent[column][slot] = tamed(features[column]);
    state.recent[this.inputs.length][slot] = tamed(actual);
    const aQuarterOfAll = 2 ** Math.max(0, 29 - Math.clz32(state.seen));
    if (state.seen >= state.firstRescale && state.seen % Math.min(RESCALE_EVERY, aQuarterOfAll) === 0) this.rescale();
  }

  /** Takes new scales from the recent readings, and restates the weights so that predictions stay as they were. */
  private rescale(): void {
    this.applyBatch();
    const { state } = this;
    const { head, recent } = state;
    this.settings.features.forEach(({ kind }, column) => {
      if (kind === 'category') return;
      const before = head.scales[column];
      const after = scaleOf(recent[column], before);
      head.intercept += head.weights[column] * standardised(after.centre, before);
      head.weights[column] *= before.spread > 0 ? Math.min(after.spread / before.spread, MOST_WEIGHT_GROWTH) : 0;
      head.scales[column] = after;
    });
    state.targetScale = scaleOf(recent[this.inputs.length], state.targetScale);
    if (head.age === 0 || isLost(head, state.targetScale)) this.beginAgain();
  }

  private beginAgain(): void {
    const { head, levels, targetScale } = this.state;
    head.age = 0;
    head.intercept = targetScale.centre;
    head.error = targetScale.spread;
    head.weights.fill(0);
    levels.fill(0);
  }
}

/** Far worse than the target's mean, as after a wild first outcome. SGD would take too long to come back. */
function isLost({ error, intercept }: LinearWeights, { centre, spread, least, most }: ColumnScale): boolean {
  return spread > 0 && (error > 3 * spread || Math.abs(intercept - centre) > most - least);
}
