import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { Ensemble } from '../trees/ensemble.ts';
import type { TreesHead } from './boosting/boosted-predictor.ts';
import type { FittedTrees } from './boosting/refits.ts';
import type { IntervalState } from './intervals/intervals.ts';
import type { ModelParameters } from './model.ts';
import type { LinearHead } from './readings/linear-predictor.ts';
import type { LineHead } from './trips/distance-line.ts';
import type { PaceHead } from './trips/pace-predictor.ts';

/** Of parameters and of a learner's saved state. */
export const MODEL_FORMAT = 1;

/** `ModelParameters.head`. It has one online model: `line` or `pace` for trips, `linear` for readings. */
export interface Head {
  readonly format: number;
  /** How many of the pipeline's `features` it was made for. */
  readonly columns: number;
  readonly intervals: Pick<IntervalState, 'unit' | 'outcomes'> & { readonly coverage: number };
  readonly line?: LineHead;
  readonly pace?: PaceHead;
  readonly linear?: LinearHead;
  readonly trees?: TreesHead;
}

export function checkFormat(format: unknown): void {
  if (format === MODEL_FORMAT) return;
  const message = `This model is stored in format ${format}, and this tripcast reads format ${MODEL_FORMAT}.`;
  throw new TripcastError('state', `${message} Use the release that wrote it, or a later one.`);
}

/** The head, if these parameters can serve a pipeline with these settings. */
export function headOf(settings: PipelineSettings, parameters: ModelParameters): Head {
  const head = parameters.head as Head;
  checkFormat(head?.format);
  const describe = (readings: boolean, columns: number) =>
    `${readings ? 'readings' : 'trips'} with ${columns} feature columns`;
  const made = describe(head.linear !== undefined, head.columns);
  const wanted = describe(settings.target !== null, settings.features.length);
  if (made === wanted) return head;
  const message = `This model was made for ${made}, and the pipeline has ${wanted}.`;
  throw new TripcastError('settings', `${message} Give the --target and --feature that it was made with.`);
}

export function treesOf({ trees }: Head, { arrays }: ModelParameters): FittedTrees | null {
  if (trees === undefined) return null;
  const { crosses: _crosses, levels: _levels, margins: _margins, ...ofTrees } = arrays;
  return { ensemble: { base: trees.base, arrays: ofTrees as Ensemble['arrays'] }, rows: trees.rows };
}

export function intervalsOf({ intervals: { unit, outcomes } }: Head, { arrays }: ModelParameters): IntervalState {
  return { unit, outcomes, streak: 0, margins: arrays.margins as Float32Array };
}
