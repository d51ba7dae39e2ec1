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
  private readonly online: PointPredictor;
  private readonly view: TreeView;
  private readonly fitted: FittedTrees;
  private readonly trees: EnsemblePredictor;
  private readonly mix: Pick<TreesMetadata, 'share'>;
  private readonly values: Float64Array;

  /** It reads the `mix` as it stands. */
  constructor(online: PointPredictor, view: TreeView, fitted: FittedTrees, mix: Pick<TreesMetadata, 'share'>) {
    const { ensemble } = fitted;
    this.online = online;
    this.view = view;
    this.fitted = fitted;
    this.trees = prepared.get(ensemble.arrays.values) ?? new EnsemblePredictor(ensemble);
    prepared.set(ensemble.arrays.values, this.trees);
    this.mix = mix;
    this.values = new Float64Array(view.names.length);
  }

  get parameters(): PointPredictor['parameters'] {
    const { ensemble, rows } = this.fitted;
    const trees: TreesMetadata = { base: ensemble.base, rows, share: this.mix.share };
    const { head, arrays } = this.online.parameters;
    return { head: { ...head, trees }, arrays: { ...arrays, ...ensemble.arrays } };
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const { view, values } = this;
    const { share } = this.mix;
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

  isFinite(longest?: number): boolean {
    return this.online.isFinite(longest);
  }

  centres(): number[] {
    return this.online.centres();
  }

  /** What the trees take from the online model's guess is credited to that model's own features. */
  explain(): Explanation {
    const { names, onlineTrust } = this.view;
    const treesShare = this.mix.share * (1 - onlineTrust);
    const ofTrees = featureShares(this.fitted.ensemble).map(
      (share, column) => [names[column], share * treesShare] as const,
    );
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
