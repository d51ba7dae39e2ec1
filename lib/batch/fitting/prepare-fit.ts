import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { type Algorithm, candidatesOf, type FitOptions, type Grid, isLinear } from './candidates.ts';
import { chooseFeatures, chooseLabel, type FittedTable, namedColumns } from './choose-columns.ts';
import { type Dataset, rowCount, selectRows, valuesAt } from './dataset.ts';
import type { Workbench } from './jobs.ts';
import { refuseTooManyTerms } from './linear/terms.ts';
import { type DatasetRequest, readDataset } from './read-dataset.ts';
import { assignFolds, type Parts, type SplitOptions, splitRows } from './splits.ts';

export interface FitRequest extends FitOptions, SplitOptions {
  readonly label?: string;
  readonly features: readonly string[];
  readonly categorical: readonly string[];
  readonly task?: DatasetRequest['task'];
  /** With none: least squares for a number, and logistic regression for classes. */
  readonly algorithms: readonly Algorithm[];
  readonly grid: Grid;
  readonly folds?: number;
  /** Of a `distinct` split. Left out, it is the first feature. */
  readonly splitBy?: string;
}

/** Everything that fitting needs of a table, in memory. */
export interface PreparedFit {
  readonly dataset: Dataset;
  readonly parts: Parts;
  readonly bench: Workbench;
  readonly algorithms: readonly Algorithm[];
  readonly grid: Grid;
  readonly folds: number;
  readonly split: SplitOptions['split'];
  readonly read: number;
  readonly rejected: Readonly<Record<string, number>>;
  /** By row, where the label is a trip's duration. */
  readonly routeSeconds: Float64Array | null;
}

const USUAL_FOLDS = 3;

export async function prepareFit(table: FittedTable, request: FitRequest): Promise<PreparedFit> {
  const { grid, split, throughOrigin, scale, start, loss, quantile, seed } = request;
  const label = chooseLabel(table, request.label);
  const features = chooseFeatures(table, label, request.features);
  const keepsGaps = request.algorithms.length > 0 && !request.algorithms.some(isLinear);
  const categorical = namedColumns(table, request.categorical);
  const task = request.task ?? (request.algorithms.includes('logistic') ? 'classification' : undefined);
  const { dataset, rejected, numbersOf } = await readDataset(table, { label, features, categorical, task, keepsGaps });
  const algorithms = chooseAlgorithms(dataset, request.algorithms);
  const isGrid = algorithms.some((algorithm) => candidatesOf(algorithm, grid, rowCount(dataset)).length > 1);
  const folds = request.folds ?? (isGrid ? USUAL_FOLDS : 0);
  const keys = split === 'distinct' ? await numbersOf(table.column(request.splitBy ?? features[0]).name) : null;
  const parts = splitRows(rowCount(dataset), keys, request);
  const trainKeys = keys && valuesAt(keys, parts.train);
  const bench = {
    train: selectRows(dataset, parts.train),
    test: selectRows(dataset, parts.test),
    foldOf: folds > 0 ? assignFolds(parts.train.length, trainKeys, folds, seed) : new Int32Array(0),
    options: { throughOrigin, scale, start, loss, quantile, seed },
  };
  const routeSeconds = table.trips && label === 'duration' ? await numbersOf('route_s') : null;
  const counts = { read: table.read, rejected: { ...table.rejected, ...rejected } };
  return { dataset, parts, bench, algorithms, grid, folds, split, ...counts, routeSeconds };
}

function chooseAlgorithms({ label, features }: Dataset, given: readonly Algorithm[]): readonly Algorithm[] {
  const algorithms: Algorithm[] = given.length > 0 ? [...new Set(given)] : [label.categories ? 'logistic' : 'linear'];
  if (algorithms.includes('logistic') && !label.categories) {
    throw new TripcastError(
      'usage',
      'Logistic regression predicts classes. Leave out --task, or use --algorithm linear.',
    );
  }
  if (algorithms.some(isLinear)) refuseTooManyTerms(features);
  return algorithms;
}
