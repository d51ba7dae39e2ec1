import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { estimateColumns } from '../estimates.ts';
import type { PointPredictor } from '../point-model.ts';
import { type BlendState, learnBlend, treesShare } from './blend-share.ts';
import { BoostedPredictor } from './boosted-predictor.ts';
import { Refits, type RefitsState } from './refits.ts';
import type { TreeView } from './tree-view.ts';

export interface BoostingState {
  readonly refits: RefitsState;
  /** Null where the trees answer alone. */
  readonly blend: BlendState | null;
}

/** Keeps trees fitted over an online model. They learn from its guess at the start, and so from nothing later. */
export class BoostingLearner {
  readonly state: BoostingState;
  readonly refits: Refits;
  private readonly view: TreeView;
  private readonly values: Float64Array;

  constructor(view: TreeView, state: BoostingState) {
    this.state = state;
    this.refits = new Refits(view, state.refits);
    this.view = view;
    this.values = new Float64Array(view.names.length + 1);
  }

  learn(buffer: FeatureBuffer, rows: Rows): void {
    const { view, values } = this;
    const { blend } = this.state;
    const { rawScore, treeScore } = buffer.of(estimateColumns);
    const reader = view.read(buffer);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const actualScore = view.rawScoreOf(buffer.actual[row]);
      if (blend !== null && !Number.isNaN(treeScore[row])) {
        learnBlend(blend, view, rawScore[row], treeScore[row], actualScore);
      }
      reader.fill(row, values);
      values[values.length - 1] = actualScore - reader.offset(row);
      this.refits.add(values);
    }
  }

  /** Until the first refit, the online model answers alone. */
  freezeOver(online: PointPredictor): PointPredictor {
    const { refits, blend } = this.state;
    if (refits.trees === null) return online;
    return new BoostedPredictor(online, this.view, refits.trees, blend === null ? 1 : treesShare(blend));
  }
}
