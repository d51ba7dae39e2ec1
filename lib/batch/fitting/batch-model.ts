import type { Reference } from '../../../schemas/reference.ts';
import { readSealed, writeSealed } from '../../stream/model-store/sealed-file.ts';
import type { Derivation } from '../table/shape-query.ts';
import type { FittedModel } from './model.ts';

export interface SavedVariable {
  readonly name: string;
  readonly categories: readonly string[] | null;
  /** The training rows' median, or the code of their commonest category. */
  readonly typical: number;
}

/** A model of `fit`, with all that it takes to make its features from another file. It is stored as it stands here. */
export interface BatchModel extends FittedModel {
  readonly label: SavedVariable;
  readonly features: readonly SavedVariable[];
  readonly trips: boolean;
  readonly timezone: string;
  /** Only those that a feature rests on, so that a file needs nothing that went into the label. */
  readonly derived: readonly Derivation[];
  readonly reference: Reference;
  /** What `low` and `high` add to a prediction; null for classes. */
  readonly margins: readonly [low: number, high: number] | null;
}

export const writeBatchModel = (path: string, model: BatchModel): Promise<void> =>
  writeSealed(path, 'batch model', model);

export const readBatchModel = (path: string): Promise<BatchModel> =>
  readSealed(path, 'batch model', (body: BatchModel) => body);
