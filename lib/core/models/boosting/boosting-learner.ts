import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { estimateColumns } from '../estimates.ts';
import type { PointPredictor } from '../point-model.ts';
import { type BlendState, learnBlend, treesShare } from './blend-share.ts';
import { BoostedPredictor } from './boosted-predictor.ts';
import { type FittedTrees, Refits, type RefitsState } from './refits.ts';
import type { TreeView } from './tree-view.ts';

export interface BoostingState {
  readonly refits: RefitsState;
  /** Null where the trees answer alone. */
  readonly blend: BlendState | null;
  /** New trees go from `refits` to their trial, and then serve. Model format 1 has only the first of these. */
  serving?: FittedTrees | null;
  onTrial?: FittedTrees | null;
  /** The trees' share of what is served. It follows `blend` with each version. */
  mix?: { share: number };
}

/** Keeps trees fitted over an online model. They learn from its guess at the start, and so from nothing later. */
export class BoostingLearner {
  readonly state: BoostingState;
  readonly refits: Refits;
  private readonly view: TreeView;
  private readonly values: Float64Array;
  private readonly mix: { share: number };

  constructor(view: TreeView, state: BoostingState) {
    this.state = state;
    if (state.serving === undefined) [state.serving, state.refits.trees] = [state.refits.trees, null];
    state.mix ??= { share: this.bestShare() };
    this.mix = state.mix;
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

  followBlend(): void {
    this.mix.share = this.bestShare();
  }

  /** False if no refit has come in since the last trial. */
  beginTrial(): boolean {
    const { state } = this;
    [state.onTrial, state.refits.trees] = [state.refits.trees, null];
    return state.onTrial !== null;
  }

  endTrial(hasPassed: boolean): void {
    if (hasPassed) this.state.serving = this.state.onTrial;
    this.state.onTrial = null;
  }

  /** Until the first trees serve, the online model answers alone. */
  over(online: PointPredictor, which: 'serving' | 'onTrial'): PointPredictor {
    const trees = this.state[which];
    return trees ? new BoostedPredictor(online, this.view, trees, this.mix) : online;
  }

  private bestShare(): number {
    return this.state.blend === null ? 1 : treesShare(this.state.blend);
  }
}
