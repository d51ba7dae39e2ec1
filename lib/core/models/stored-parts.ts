import { STREAM_KINDS } from '../../../schemas/events.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { type ModelSettings, streamKindOf } from '../settings/model-settings.ts';
import type { Ensemble } from '../trees/ensemble.ts';
import type { TreesMetadata } from './boosting/boosted-predictor.ts';
import type { FittedTrees } from './boosting/refits.ts';
import type { IntervalState } from './intervals/intervals.ts';
import type { ModelParameters } from './model.ts';
import { entryOf } from './model-table.ts';
import type { AnyModel, Parameters } from './online-model.ts';
import { storageOf } from './online-part.ts';
import type { OpenParameters, Tails } from './open-trips/open-predictor.ts';
import type { RecentState } from './recent-layer.ts';

/** Of parameters and of a learner's saved state. What 2 adds to 1 is optional, and a version without it does without. */
export const MODEL_FORMAT = 2;

/** `ModelParameters.head`. The online model's own is under the key of its storage. */
export interface Metadata {
  readonly format: number;
  /** How many of the pipeline's `features` it was made for. */
  readonly columns: number;
  readonly intervals: Pick<IntervalState, 'unit' | 'outcomes'> & { readonly coverage: number };
  readonly trees?: TreesMetadata;
  readonly recent?: unknown;
  readonly openTails?: Tails;
  readonly [key: string]: unknown;
}

/** A version, taken apart. */
export interface StoredParts {
  readonly model: AnyModel;
  readonly online: Parameters;
  readonly trees: { readonly fitted: FittedTrees; readonly share: number } | null;
  readonly intervals: IntervalState;
  readonly coverage: number;
  readonly recent: RecentState | null;
  /** Null where it has learned nothing of trips with an open destination. */
  readonly open: OpenParameters | null;
}

const TREE_ARRAYS = new Set(['roots', 'features', 'values', 'children', 'routing', 'categorySets', 'gains']);

/** Such an array is never changed in place: new trees come in new arrays. */
export function isTreeArray(name: string, { head }: ModelParameters): boolean {
  return TREE_ARRAYS.has(name) && (head as Metadata | null)?.trees !== undefined;
}

export function checkFormat(format: unknown): void {
  if (format === 1 || format === MODEL_FORMAT) return;
  const message = `This model is stored in format ${format}, and this tripcast reads up to ${MODEL_FORMAT}.`;
  throw new TripcastError('state', `${message} Use the release that wrote it, or a later one.`);
}

/** Throws unless these parameters can serve a pipeline with these settings. */
export function storedParts(settings: ModelSettings, parameters: ModelParameters): StoredParts {
  const metadata = parameters.head as Metadata;
  checkFormat(metadata?.format);
  const { model, stream, key } = onlineModelIn(parameters, metadata);
  const made = `${stream} with ${metadata.columns} feature columns`;
  const wanted = `${streamKindOf(settings)} with ${settings.features.length} feature columns`;
  if (made !== wanted) {
    const message = `This model was made for ${made}, and the pipeline has ${wanted}.`;
    throw new TripcastError('settings', `${message} Give the --target and --feature that it was made with.`);
  }
  const { margins, recent, openWeights, openRanks, ...arrays } = parameters.arrays;
  const { roots, features, values, children, routing, categorySets, gains, ...own } = arrays;
  const ofTrees = { roots, features, values, children, routing, categorySets, gains } as Ensemble['arrays'];
  const { trees, openTails } = metadata;
  const { unit, outcomes, coverage } = metadata.intervals;
  return {
    model,
    online: { head: metadata[key], arrays: trees ? own : arrays },
    trees: trees
      ? { fitted: { ensemble: { base: trees.base, arrays: ofTrees }, rows: trees.rows }, share: trees.share }
      : null,
    intervals: { unit, outcomes, streak: 0, margins: margins as Float32Array },
    coverage,
    recent: recent ? { head: metadata.recent, cells: recent } : null,
    open: openTails ? { tails: openTails, weights: openWeights as Int32Array, ranks: openRanks as Float64Array } : null,
  };
}

function onlineModelIn({ model: name }: ModelParameters, metadata: Metadata) {
  for (const stream of STREAM_KINDS) {
    const model = entryOf(name)[stream];
    const key = model && storageOf(model, stream).key;
    if (model && key && key in metadata) return { model, stream, key };
  }
  throw new TripcastError('state', 'This model has no weights, so it is damaged. Export it again.');
}
