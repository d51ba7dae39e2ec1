import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import { type Ensemble, featureShares } from '../../trees/ensemble.ts';
import { EnsemblePredictor } from '../../trees/ensemble-predictor.ts';
import { estimateColumns } from '../estimates.ts';
import type { Explanation } from '../online-model.ts';
import type { PointPredictor } from '../point-model.ts';
import { strongest } from '../strongest.ts';
import type { FittedTrees } from './refits.ts';
import { ONLINE_GUESS, type TreeView } from './tree-view.ts';

export interface TreesMetadata {
  readonly base: number;
  readonly rows: number;
  /** The trees' share of the prediction. The online model has the rest. */
  readonly share: number;
}

/** Many versions share an ensemble, and preparing one for fast prediction takes a while. */
const prepared = new WeakMap<Ensemble['arrays']['values'], EnsemblePredictor>();

/** Boosted trees over an online model. */
export class BoostedPredictor implements PointPredictor {
  readonly parameters: PointPredictor['parameters'];
  readonly state: unknown;
  private readonly online: PointPredictor;
  private readonly view: TreeView;
  private readonly ensemble: Ensemble;
  private readonly trees: EnsemblePredictor;
  private readonly share: number;
  private readonly values: Float64Array;

  constructor(online: PointPredictor, view: TreeView, { ensemble, rows }: FittedTrees, share: number) {
    const trees: TreesMetadata = { base: ensemble.base, rows, share };
    const { head, arrays } = online.parameters;
    this.parameters = { head: { ...head, trees }, arrays: { ...arrays, ...ensemble.arrays } };
    this.state = online.state;
    this.online = online;
    this.view = view;
    this.ensemble = ensemble;
    this.trees = prepared.get(ensemble.arrays.values) ?? new EnsemblePredictor(ensemble);
    prepared.set(ensemble.arrays.values, this.trees);
    this.share = share;
    this.values = new Float64Array(view.names.length);
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const { view, values, share } = this;
    const { prediction, rawScore, treeScore } = buffer.of(estimateColumns);
    const reader = view.read(buffer);
    this.online.predictRows(buffer, rows);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      reader.fill(row, values);
      treeScore[row] = reader.offset(row) + this.trees.predict(values);
      prediction[row] = view.predictionOf((1 - share) * rawScore[row] + share * treeScore[row]);
    }
  }

  centres(): number[] {
    return this.online.centres();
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
