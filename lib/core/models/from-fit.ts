import { FeatureBuffer } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { Ensemble } from '../trees/ensemble.ts';
import type { Column } from '../trees/training-set.ts';
import { BoostedPredictor } from './boosting/boosted-predictor.ts';
import { ReadingIntervals } from './intervals/reading-intervals.ts';
import type { LinearFit } from './least-squares/solve.ts';
import type { ModelParameters } from './model.ts';
import { modelColumns } from './model-columns.ts';
import { OnlinePredictor } from './online-part.ts';
import type { PointPredictor } from './point-model.ts';
import { type ColumnScale, scaleOf, tamed, UNSEEN_SCALE } from './readings/column-scale.ts';
import { linear } from './readings/linear-learner.ts';
import { emptyLevels, LinearPredictor } from './readings/linear-predictor.ts';
import { readingView } from './readings/reading-view.ts';
import { WholeModel } from './whole-model.ts';

/** What a batch model was fitted on. The columns are numbers, in the order of the settings' `features`. */
export interface Training {
  readonly columns: readonly Column[];
  readonly target: Float64Array;
}

/** Enough to settle the intervals, and the online model under the trees. */
const SAMPLE_ROWS = 5000;

/**
 * Turns a batch model of readings into a version that a pipeline can start from: `sgd` if linear, else `trees`.
 * Its intervals come from `heldOut`, as trees fit their own rows far better than new ones.
 */
export function parametersFromFit(
  pipeline: PipelineSettings,
  fit: LinearFit | Ensemble,
  training: Training,
  heldOut = training,
): ModelParameters {
  const settings: PipelineSettings = { ...pipeline, model: 'coefficients' in fit ? 'sgd' : 'trees' };
  // The margins move in small steps, so few rows are gone through several times.
  const sample = sampleOf(heldOut, SAMPLE_ROWS);
  const point = 'coefficients' in fit ? linearOf(settings, fit, training) : treesOf(settings, fit, training);
  const intervals = new ReadingIntervals(settings.coverage);
  const widths = intervals.start();
  const buffer = new FeatureBuffer(settings, modelColumns(settings), sample.length);
  for (const [row, { features, actual }] of sample.entries()) {
    buffer.write(row, features);
    buffer.actual[row] = actual;
  }
  const rows = Int32Array.from(sample.keys());
  point.predictRows(buffer, rows);
  intervals.learn(widths, buffer, rows);
  return new WholeModel(settings, point, { intervals: widths, recent: null, open: { learned: null } }).parameters;
}

function sampleOf(
  { columns, target }: Training,
  count = Math.min(target.length, SAMPLE_ROWS),
): { features: number[]; actual: number }[] {
  return Array.from({ length: count }, (_, index) => {
    // Steps of the golden ratio cover the table evenly and out of order, so that a sorted one does no harm.
    const row = Math.floor(((index * 0.618_033_988_75) % 1) * target.length);
    return { features: columns.map((column) => column[row]), actual: target[row] };
  });
}

function linearOf(settings: PipelineSettings, fit: LinearFit, training: Training): PointPredictor {
  const scales = training.columns.map(scaleOverAll);
  const weights = scales.map(({ spread }, column) => fit.coefficients[column] * spread);
  const intercept = scales.reduce((sum, { centre }, column) => sum + fit.coefficients[column] * centre, fit.intercept);
  const head = { age: training.target.length, intercept, error: 0, weights, scales };
  const levels = emptyLevels();
  const predictor = new LinearPredictor(settings, head, levels);
  const sample = sampleOf(training);
  for (const { features, actual } of sample) {
    head.error += Math.abs(actual - predictor.predict(features)) / sample.length;
  }
  return OnlinePredictor.load(linear, { head, arrays: { levels } }, settings);
}

/** Its bounds take in every training value, so that the version predicts each training row as the fit did. */
function scaleOverAll(column: Column): ColumnScale {
  const values = Float64Array.from(column, tamed);
  let { least, most, ...middle } = scaleOf(values, UNSEEN_SCALE);
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { ...middle, least, most };
}

function treesOf(settings: PipelineSettings, ensemble: Ensemble, training: Training): PointPredictor {
  const state = linear.start(settings);
  const online = linear.open(state, settings);
  for (const { features, actual } of sampleOf(training)) online.learn(features, actual);
  return new BoostedPredictor(
    new OnlinePredictor(linear, state, settings),
    readingView(settings),
    { ensemble, rows: training.target.length },
    { share: 1 },
  );
}
