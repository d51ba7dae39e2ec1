import type { Features } from '../../../schemas/examples.ts';
import type { Guess, PointPredictor } from '../point-model.ts';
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
  private readonly row: Float64Array;

  constructor(view: TreeView, state: BoostingState) {
    this.state = state;
    this.refits = new Refits(view, state.refits);
    this.view = view;
    this.row = new Float64Array(view.names.length + 1);
  }

  learn(features: Features, { centre, familiarity, treeCentre }: Guess, actual: number): void {
    const { view, row } = this;
    const { blend } = this.state;
    const actualCentre = view.centreOf(actual);
    if (blend !== null && !Number.isNaN(treeCentre)) learnBlend(blend, view, centre, treeCentre, actualCentre);
    view.fill(features, centre, familiarity, row);
    row[row.length - 1] = actualCentre - view.offset(features, centre);
    this.refits.add(row);
  }

  /** Until the first refit, the online model answers alone. */
  freezeOver(online: PointPredictor): PointPredictor {
    const { refits, blend } = this.state;
    if (refits.trees === null) return online;
    return new BoostedPredictor(online, this.view, refits.trees, blend === null ? 1 : treesShare(blend));
  }
}
