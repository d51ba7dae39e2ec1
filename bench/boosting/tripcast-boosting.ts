// Our side of suite.ts, with the arguments and the output of lightgbm_boosting.py.
import { readFileSync } from 'node:fs';
import { regressionMetrics } from '../../lib/core/evaluation/regression-metrics.ts';
import { fitBoosted } from '../../lib/core/trees/boosting.ts';
import { EnsemblePredictor } from '../../lib/core/trees/ensemble-predictor.ts';
import type { LossName } from '../../lib/core/trees/losses.ts';

const [path, columnCount, trainRows, loss, trees, leaves] = process.argv.slice(2);
const table = new Float64Array(new Uint8Array(readFileSync(path)).buffer);
const rows = table.length / Number(columnCount);

function part(from: number, to: number) {
  const columns = Array.from({ length: Number(columnCount) }, (_, i) => table.subarray(i * rows + from, i * rows + to));
  return { columns: columns.slice(0, -1), target: columns[columns.length - 1] };
}

const started = performance.now();
const options = { loss: loss as LossName, trees: Number(trees), leaves: Number(leaves) };
const ensemble = fitBoosted(part(0, Number(trainRows)), options);
const seconds = (performance.now() - started) / 1000;
const test = part(Number(trainRows), rows);
const { mae } = regressionMetrics(test.target, new EnsemblePredictor(ensemble).predictColumns(test.columns));
console.log(JSON.stringify({ seconds, mae }));
