import { csvCell } from '../../base/text/csv-cell.ts';
import { likeliestClass } from './class-metrics.ts';
import { rowCount, type Variable } from './dataset.ts';
import type { FinalFit } from './jobs.ts';
import type { PreparedFit } from './prepare-fit.ts';

const ROWS_PER_CHUNK = 4096;

/** Every fitted row in file order, with its features, its part of the split and the model's answer. */
export function* predictionsCsv({ dataset, parts }: PreparedFit, { predictions }: FinalFit): Generator<string> {
  const { features, label } = dataset;
  const chanceNames = label.categories?.slice(-predictions.train.length).map((name) => `chance_${name}`) ?? [];
  yield lineOf([...features.map(({ name }) => name), 'part', 'actual', 'prediction', ...chanceNames]);
  const next = { train: 0, test: 0 };
  let chunk = '';
  for (let row = 0; row < rowCount(dataset); row++) {
    const part = parts.train[next.train] === row ? 'train' : 'test';
    const index = next[part]++;
    const answers = predictions[part].map((values) => values[index]);
    const predictedClass = label.categories ? [label.categories[likeliestClass(predictions[part], index)]] : [];
    const cellOf = ({ values, categories }: Variable) => categories?.[values[row]] ?? values[row];
    chunk += lineOf([...features.map(cellOf), part, cellOf(label), ...predictedClass, ...answers]);
    if ((row + 1) % ROWS_PER_CHUNK > 0) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

function lineOf(cells: readonly (string | number)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}
