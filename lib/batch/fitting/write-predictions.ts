import { besideOwn, type Cell, numberColumn, type OutputColumn, textColumn } from '../output/row-formats.ts';
import { writeRows } from '../output/row-writer.ts';
import { likeliestClass } from './class-metrics.ts';
import { rowCount, type Variable } from './dataset.ts';
import type { FinalFit } from './jobs.ts';
import type { PreparedFit } from './prepare-fit.ts';

const BATCH_ROWS = 4096;

/** Every fitted row in file order, with its features, its part of the split and the model's answer. */
export function writePredictions(path: string, fit: PreparedFit, best: FinalFit, signal?: AbortSignal): Promise<void> {
  const { features, label } = fit.dataset;
  const columnOf = ({ name, categories }: Variable): OutputColumn => (categories ? textColumn : numberColumn)(name);
  const chances = label.categories?.slice(-best.predictions.train.length).map((name) => `chance_${name}`) ?? [];
  const answers = ['actual', 'prediction'].map((name) => columnOf({ ...label, name }));
  const columns = besideOwn(features.map(columnOf), [textColumn('part'), ...answers, ...chances.map(numberColumn)]);
  return writeRows(path, columns, batchesOf(fit, best), signal);
}

function* batchesOf({ dataset, parts }: PreparedFit, { predictions }: FinalFit): Generator<Cell[][]> {
  const { features, label } = dataset;
  const next = { train: 0, test: 0 };
  const batch: Cell[][] = [];
  for (let row = 0; row < rowCount(dataset); row++) {
    const part = parts.train[next.train] === row ? 'train' : 'test';
    const index = next[part]++;
    const answers = predictions[part].map((values) => values[index]);
    const predictedClass = label.categories ? [label.categories[likeliestClass(predictions[part], index)]] : [];
    const cellOf = ({ values, categories }: Variable) => categories?.[values[row]] ?? values[row];
    batch.push([...features.map(cellOf), part, cellOf(label), ...predictedClass, ...answers]);
    if (batch.length === BATCH_ROWS) yield batch.splice(0);
  }
  yield batch;
}
