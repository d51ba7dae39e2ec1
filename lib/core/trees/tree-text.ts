import { type Ensemble, LEAF, leftCategories, MISSING_LEFT } from './ensemble.ts';

export interface FeatureLabel {
  readonly name: string;
  /** By code. */
  readonly categories?: readonly string[];
  /** Whether to say where its missing values go. */
  readonly hasMissing?: boolean;
}

/** One tree as nested if/else. */
export function treeText(ensemble: Ensemble, tree: number, labels: readonly FeatureLabel[]): string {
  const { roots, features, values, children } = ensemble.arrays;
  const lines: string[] = [];
  const write = (node: number, indent: string): void => {
    if (features[node] === LEAF) {
      lines.push(`${indent}predict ${shortNumber(values[node])}`);
      return;
    }
    lines.push(`${indent}if ${conditionText(ensemble, node, labels[features[node]])}`);
    write(children[node], `${indent}  `);
    lines.push(`${indent}else`);
    write(children[node] + 1, `${indent}  `);
  };
  write(roots[tree], '');
  return lines.join('\n');
}

function conditionText({ arrays }: Ensemble, node: number, { name, categories, hasMissing }: FeatureLabel): string {
  const value = arrays.values[node];
  const route = arrays.routing[node];
  if (value === Number.MAX_VALUE) return `${name} is not missing`;
  if (route < 0) return `${name} <= ${shortNumber(value)}${hasMissing && route === MISSING_LEFT ? ' or missing' : ''}`;
  const members = leftCategories(arrays, node).map((code) => categories?.[code] ?? code);
  return `${name} in {${members.join(', ')}}`;
}

function shortNumber(value: number): number {
  return Number(value.toPrecision(8));
}
