import type { FeatureBuffer } from '../../features/feature-buffer.ts';
import type { BoostingOptions } from '../../trees/boosting.ts';

export interface RowReader {
  /** Writes the trees' columns, from the row's features and the online model's guess at the start. */
  fill(row: number, values: Float64Array): void;
  /** What the trees' answer is added to. */
  offset(row: number): number;
}

/** How one kind of stream looks to the trees. */
export interface TreeView {
  /** The trees' columns. Columns that mean the same to a person share a name. */
  readonly names: readonly string[];
  readonly categorical: readonly boolean[];
  read(buffer: FeatureBuffer): RowReader;
  /** The online model's share of the offset. */
  readonly onlineTrust: number;
  rawScoreOf(actual: number): number;
  outcomeOf(rawScore: number): number;
  /** The same, within what may be predicted. */
  predictionOf(rawScore: number): number;
  /** The cost of an error, for weighing the trees against the online model. */
  loss(error: number): number;
  /** The trees are refitted each time history grows by this share. */
  readonly growth: number;
  /**
   * A refit takes effect a `share` of its rows later, which gives it time in proportion to its work. Once refits are more
   * than a window apart, one that no drift has called for may take the `spareShare` of the rows between two windows.
   */
  readonly delay: { readonly share: number; readonly least: number; readonly spareShare: number };
  options(rows: number): Partial<BoostingOptions>;
}

/** Names the column that holds the online model's guess. */
export const ONLINE_GUESS = 'online model';

/** The trees keep a bit for each code at each split, so hashes are folded small. */
export const categoryCode = (hash: number): number => hash % 1021;
