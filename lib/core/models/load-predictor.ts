import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { BoostedPredictor } from './boosting/boosted-predictor.ts';
import type { ModelParameters, Predictor } from './model.ts';
import { OnlinePredictor } from './online-part.ts';
import { storedParts } from './stored-parts.ts';
import { streamPartsOf } from './stream-parts.ts';
import { WholeModel } from './whole-model.ts';

/** Gives the very numbers that the version gave when it was made. */
export function loadPredictor(pipeline: PipelineSettings, parameters: ModelParameters): Predictor {
  const { model, online, trees, intervals, coverage, recent, open } = storedParts(pipeline, parameters);
  const settings = { ...pipeline, model: parameters.model, coverage };
  const alone = OnlinePredictor.load(model, online, settings);
  const point = trees
    ? new BoostedPredictor(alone, streamPartsOf(settings).treeView(settings), trees.fitted, trees)
    : alone;
  return new WholeModel(settings, point, { intervals, recent, open: { learned: open } });
}
