import { equationText } from '../../core/models/equation-text.ts';
import { treeText } from '../../core/trees/tree-text.ts';
import type { Dataset } from './dataset.ts';
import type { FinalFit } from './jobs.ts';
import type { Descent } from './linear/descent.ts';
import { termNames } from './linear/terms.ts';
import { type Estimator, givesLogOdds } from './model.ts';

/** An estimator in the user's words and units. */
export type Explanation = { readonly predicts: string } & (
  | {
      readonly equation: string;
      readonly intercept: number;
      readonly coefficients: Readonly<Record<string, number>>;
      readonly descent?: Descent;
    }
  | {
      /** Each feature's share of the rise in error, out of sample, when one is shuffled. */
      readonly importance: Readonly<Record<string, number>>;
      /** A prediction is this plus one leaf of every tree. */
      readonly base: number;
      /** The first few, as if/else text. */
      readonly trees: readonly string[];
    }
);

export function explainModel({ model, importance }: FinalFit, dataset: Dataset, treesShown: number): Explanation[] {
  const { name, categories } = dataset.label;
  const measure = givesLogOdds(model.candidate) ? 'log-odds' : 'chance';
  const subjects = categories?.slice(-model.estimators.length).map((value) => `${measure}(${name} = ${value})`) ?? [
    name,
  ];
  return model.estimators.map((estimator, index) =>
    explain(estimator, subjects[index], importance[index], dataset, treesShown),
  );
}

function explain(
  estimator: Estimator,
  predicts: string,
  shares: readonly number[],
  { features }: Dataset,
  treesShown: number,
): Explanation {
  if ('arrays' in estimator) {
    const labels = features.map((feature) => ({ ...feature, hasMissing: feature.values.includes(Number.NaN) }));
    return {
      predicts,
      importance: Object.fromEntries(features.map(({ name }, index) => [name, shares[index]])),
      base: estimator.base,
      trees: [...estimator.arrays.roots.slice(0, treesShown)].map((_, tree) => treeText(estimator, tree, labels)),
    };
  }
  const terms = termNames(features).map((name, term) => [name, estimator.coefficients[term]] as const);
  return {
    predicts,
    equation: equationText(
      predicts,
      estimator.intercept,
      terms.map(([name, value]) => [name.includes('=') ? `[${name}]` : name, value]),
    ),
    intercept: estimator.intercept,
    coefficients: Object.fromEntries(terms),
    descent: estimator.descent,
  };
}
