import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { BoostedPredictor } from './boosting/boosted-predictor.ts';
import { FrozenModel } from './frozen-model.ts';
import type { ModelParameters, Predictor } from './model.ts';
import type { PointPredictor } from './point-model.ts';
import { LinearPredictor } from './readings/linear-predictor.ts';
import { type Head, headOf, intervalsOf, treesOf } from './stored-parts.ts';
import { treeViewFor } from './stream-kind.ts';
import { LinePredictor } from './trips/distance-line.ts';
import { PacePredictor } from './trips/pace-predictor.ts';

/** Gives the very numbers that the version gave when it was made. */
export function loadPredictor(pipeline: PipelineSettings, parameters: ModelParameters): Predictor {
  const head = headOf(pipeline, parameters);
  const settings = { ...pipeline, model: parameters.model, coverage: head.intervals.coverage };
  const online = loadOnline(settings, head, parameters);
  const trees = treesOf(head, parameters);
  const point =
    trees && head.trees ? new BoostedPredictor(online, treeViewFor(settings), trees, head.trees.share) : online;
  return new FrozenModel(settings, point, intervalsOf(head, parameters));
}

function loadOnline(settings: PipelineSettings, head: Head, { arrays }: ModelParameters): PointPredictor {
  if (head.linear) return new LinearPredictor(settings, head.linear, arrays.levels as Float64Array);
  if (head.pace) return new PacePredictor(settings, head.pace, arrays.crosses as Int32Array);
  if (head.line) return new LinePredictor(settings, head.line);
  throw new TripcastError('state', 'This model has no weights, so it is damaged. Export it again.');
}
