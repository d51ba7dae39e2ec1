import { BOOSTING_DEFAULTS } from '../../core/trees/boosting.ts';
import { FOREST_DEFAULTS } from '../../core/trees/forest.ts';

export const ALGORITHMS = ['linear', 'gd', 'sgd', 'logistic', 'tree', 'forest', 'boosted'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export const SCALINGS = ['standard', 'max', 'none'] as const;
export const REGRESSION_LOSSES = ['squared', 'absolute', 'quantile'] as const;

const UNLIMITED = Number.POSITIVE_INFINITY;
/** By default. A leaf for each of millions of rows, in each of a hundred trees, would not fit in memory. */
const MOST_FOREST_LEAVES = 10_000;
const shapeOf = ({ depth, leaves, minLeafRows, bins }: typeof FOREST_DEFAULTS) => ({
  depth,
  leaves,
  minLeafRows,
  bins,
});

/** What can be tuned in each algorithm, and where it stands if it is not. */
export const DEFAULT_PARAMETERS = {
  linear: { penalty: 0 },
  gd: { rate: 0.1, iterations: 1000, tolerance: 0 },
  sgd: { rate: 0.5, iterations: 100, tolerance: 0.001, rowShare: 1 },
  logistic: { penalty: 0, iterations: 100 },
  tree: { ...shapeOf(FOREST_DEFAULTS), depth: 5 },
  forest: { trees: 100, ...shapeOf(FOREST_DEFAULTS), rowShare: 1, columnShare: FOREST_DEFAULTS.splitColumnShare },
  boosted: { trees: 100, rate: 0.1, ...shapeOf(BOOSTING_DEFAULTS), leafPenalty: 0, rowShare: 1, columnShare: 1 },
} satisfies Record<Algorithm, Record<string, number>>;

type Defaults = typeof DEFAULT_PARAMETERS;
export type ParametersOf<A extends Algorithm> = Readonly<Defaults[A]>;
export type ParameterName = { [A in Algorithm]: keyof Defaults[A] }[Algorithm];

/** The values to try of each parameter that the user gave. */
export type Grid = { readonly [Name in ParameterName]?: readonly number[] };

/** An algorithm at one point of its grid. */
export type Candidate = {
  [A in Algorithm]: { readonly algorithm: A; readonly parameters: ParametersOf<A> };
}[Algorithm];

/** What all candidates of a run share. */
export interface FitOptions {
  readonly throughOrigin: boolean;
  readonly scale: (typeof SCALINGS)[number];
  /** Where descent starts, in scaled units: the intercept first, or one value for all. */
  readonly start: readonly number[];
  readonly loss: (typeof REGRESSION_LOSSES)[number];
  readonly quantile: number;
  readonly seed: number;
}

export const DEFAULT_FIT_OPTIONS: FitOptions = {
  throughOrigin: false,
  scale: 'standard',
  start: [0],
  loss: 'squared',
  quantile: 0.5,
  seed: 1,
};

export function isLinear(algorithm: Algorithm): boolean {
  return !('depth' in DEFAULT_PARAMETERS[algorithm]);
}

/** The parameters that were given, and that none of the algorithms has. */
export function idleParameters(algorithms: readonly Algorithm[], grid: Grid): string[] {
  const given = Object.entries(grid).flatMap(([name, values]) => (values ? [name] : []));
  return given.filter((name) => !algorithms.some((algorithm) => name in DEFAULT_PARAMETERS[algorithm]));
}

/** Every combination of the grid's values that concern this algorithm. */
export function candidatesOf(algorithm: Algorithm, grid: Grid, rows: number): Candidate[] {
  const minLeafRows = algorithm === 'forest' ? [Math.ceil(rows / MOST_FOREST_LEAVES)] : undefined;
  // Whoever gives a depth means it, and would not expect the default limit on leaves to cut it short.
  const given: Grid = {
    ...grid,
    leaves: grid.leaves ?? (grid.depth && [UNLIMITED]),
    minLeafRows: grid.minLeafRows ?? minLeafRows,
  };
  let points: object[] = [{}];
  for (const [name, usual] of Object.entries(DEFAULT_PARAMETERS[algorithm])) {
    const values = [...new Set(given[name as ParameterName] ?? [usual])];
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  }
  return points.map((parameters) => ({ algorithm, parameters }) as Candidate);
}
