import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { type Ensemble, featureShares } from '../../trees/ensemble.ts';
import { EnsemblePredictor } from '../../trees/ensemble-predictor.ts';
import type { Explanation } from '../model.ts';
import { mergeParts, type Part, type PointPredictor } from '../point-model.ts';
import { strongest } from '../strongest.ts';
import type { FittedTrees } from './refits.ts';
import { ONLINE_GUESS, type TreeView } from './tree-view.ts';

export interface TreesHead {
  readonly base: number;
  readonly rows: number;
  /** The trees' share of the prediction. The online model has the rest. */
  readonly share: number;
}

/** Many versions share an ensemble, and preparing one for fast prediction takes a while. */
const prepared = new WeakMap<Ensemble['arrays']['values'], EnsemblePredictor>();

/** Boosted trees over an online model. */
export class BoostedPredictor implements PointPredictor {
  readonly part: Part;
  private readonly online: PointPredictor;
  private readonly view: TreeView;
  private readonly ensemble: Ensemble;
  private readonly trees: EnsemblePredictor;
  private readonly share: number;
  private readonly values: Float64Array;

  constructor(online: PointPredictor, view: TreeView, { ensemble, rows }: FittedTrees, share: number) {
    const trees: TreesHead = { base: ensemble.base, rows, share };
    this.part = mergeParts(online.part, { head: { trees }, arrays: ensemble.arrays });
    this.online = online;
    this.view = view;
    this.ensemble = ensemble;
    this.trees = prepared.get(ensemble.arrays.values) ?? new EnsemblePredictor(ensemble);
    prepared.set(ensemble.arrays.values, this.trees);
    this.share = share;
    this.values = new Float64Array(view.names.length);
  }

  guess(buffer: FeatureBuffer, rows: Rows): void {
    const { view, values, share } = this;
    const { prediction, centre, treeCentre } = buffer;
    this.online.guess(buffer, rows);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      view.fill(buffer, row, values);
      treeCentre[row] = view.offset(buffer, row) + this.trees.predict(values);
      prediction[row] = view.predictionOf((1 - share) * centre[row] + share * treeCentre[row]);
    }
  }

  /** What the trees take from the online model's guess is credited to that model's own features. */
  explain(): Explanation {
    const { names, onlineTrust } = this.view;
    const treesShare = this.share * (1 - onlineTrust);
    const ofTrees = featureShares(this.ensemble).map((share, column) => [names[column], share * treesShare] as const);
    const onlineShare = 1 - treesShare + (ofTrees.find(([name]) => name === ONLINE_GUESS)?.[1] ?? 0);
    const ofOnline = this.online
      .explain()
      .strongest.map(({ feature, share }) => [feature, share * onlineShare] as const);
    return {
      equation: null,
      strongest: strongest([...ofOnline, ...ofTrees.filter(([name]) => name !== ONLINE_GUESS)]),
    };
  }
}
