import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import {
  ALGORITHMS,
  DEFAULT_FIT_OPTIONS,
  DEFAULT_PARAMETERS,
  type Grid,
  type ParameterName,
  REGRESSION_LOSSES,
  SCALINGS,
} from '../../lib/batch/fitting/candidates.ts';
import type { FitRequest } from '../../lib/batch/fitting/prepare-fit.ts';
import { TASKS } from '../../lib/batch/fitting/read-dataset.ts';
import { SPLITS } from '../../lib/batch/fitting/splits.ts';
import { MOST_BINS } from '../../lib/core/trees/binning.ts';
import { choice, number, repeated, type Setting, text, toggle, type Values, withDefault } from './setting.ts';

/** Values with commas between, or the flag given again. */
function list<Value>(one: Setting<Value>): Setting<readonly Value[]> {
  return {
    about: one.about,
    placeholder: `${one.placeholder},…`,
    parse: (texts) => texts.flatMap((each) => each.split(',')).map((each) => one.parse([each.trim()])),
  };
}

/** Help gives its default in each algorithm that has it. */
function tunable(name: ParameterName, placeholder: string, about: string, range: Parameters<typeof number>[2]) {
  const defaults = ALGORITHMS.flatMap((algorithm) => {
    const usual = (DEFAULT_PARAMETERS[algorithm] as Partial<Record<ParameterName, number>>)[name];
    return usual === undefined ? [] : [`${algorithm} ${Number.isFinite(usual) ? usual : 'no limit'}`];
  });
  return list(number(placeholder, `${about} (default: ${defaults.join(', ')})`, range));
}

const COUNT = { min: 1, whole: true };
const SHARE = { min: 0.001, max: 1 };

const gridSettings = {
  penalty: tunable('penalty', 'X', "ridge penalty, as Spark's regParam", { min: 0 }),
  rate: tunable('rate', 'X', 'size of a step', { min: 0 }),
  iterations: tunable('iterations', 'N', 'most steps', { min: 0, whole: true }),
  tolerance: tunable('tolerance', 'X', 'stop when the weights move less than this share', { min: 0 }),
  trees: tunable('trees', 'N', 'number of trees', COUNT),
  depth: tunable('depth', 'N', 'most splits from root to leaf; lifts the default of --leaves', { ...COUNT, max: 1000 }),
  leaves: tunable('leaves', 'N', 'most leaves in a tree', { ...COUNT, min: 2 }),
  minLeafRows: tunable('minLeafRows', 'N', 'fewest rows in a leaf; a forest takes 1 for each 10,000 rows', COUNT),
  leafPenalty: tunable('leafPenalty', 'X', "pulls a leaf's value toward 0", { min: 0 }),
  bins: tunable('bins', 'N', 'most distinct values that trees see of a column', { ...COUNT, min: 2, max: MOST_BINS }),
  rowShare: tunable('rowShare', 'SHARE', 'of the rows, drawn for each step or tree', SHARE),
  columnShare: tunable('columnShare', 'SHARE', 'of the features, drawn for each split', SHARE),
} satisfies Record<ParameterName, unknown>;

export const fitSettings = {
  label: text('COLUMN', "what to predict (default: a trip's duration)"),
  feature: repeated(text('COLUMN,…', 'what to predict it from; for readings, all other columns unless given')),
  categorical: repeated(text('COLUMN,…', 'a column whose numbers stand for categories')),
  task: choice(TASKS, 'default: classification for a label of text, or of 0 and 1'),
  algorithm: list({
    ...choice(ALGORITHMS, `${ALGORITHMS.join(', ')}; several are compared (default: linear, or logistic for classes)`),
    placeholder: 'NAME',
  }),
  split: choice(SPLITS, 'which rows are kept for testing (default: random)'),
  splitBy: text('COLUMN', 'the column of a distinct split (default: the first feature)'),
  testSize: withDefault(number('SIZE', 'a share under 1, or a number of rows or distinct values', { min: 0 }), 0.2),
  folds: number('K', 'cross-validate on the training rows (default: 3, if a parameter has several values)', {
    min: 2,
    max: 1000,
    whole: true,
  }),
  seed: withDefault(number('N', 'of splits, folds and draws', { whole: true }), DEFAULT_FIT_OPTIONS.seed),
  ...gridSettings,
  scale: withDefault(choice(SCALINGS, 'of features and label, for gd and sgd'), DEFAULT_FIT_OPTIONS.scale),
  start: withDefault(list(number('X', 'first weights of gd and sgd, intercept first')), DEFAULT_FIT_OPTIONS.start),
  throughOrigin: toggle('fit a linear model with no intercept'),
  loss: choice(REGRESSION_LOSSES, 'what boosted trees lower, and by which models are ranked (default: squared)'),
  quantile: number('SHARE', 'of the quantile loss, which it implies (default: 0.5)', { min: 0.001, max: 0.999 }),
};

export function fitRequestOf(values: Values<typeof fitSettings> & { readonly target?: string }): FitRequest {
  const { categorical, task, splitBy, testSize, folds, seed, scale, start, throughOrigin } = values;
  if (testSize >= 1 && !Number.isInteger(testSize)) {
    throw new TripcastError('usage', '--test-size takes a share under 1, or a whole number.');
  }
  const grid: Grid = Object.fromEntries(Object.keys(gridSettings).map((name) => [name, values[name as ParameterName]]));
  return {
    ...{ categorical, task, splitBy, testSize, folds, seed, scale, start, throughOrigin, grid },
    label: values.label ?? values.target,
    features: values.feature,
    algorithms: values.algorithm ?? [],
    split: values.split ?? (splitBy === undefined ? 'random' : 'distinct'),
    loss: values.loss ?? (values.quantile === undefined ? DEFAULT_FIT_OPTIONS.loss : 'quantile'),
    quantile: values.quantile ?? DEFAULT_FIT_OPTIONS.quantile,
  };
}
