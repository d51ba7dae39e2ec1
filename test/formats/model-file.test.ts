import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadModel } from '../../client/index.ts';
import { predictFiles } from '../../pipeline/predict-files.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';

it('a model file of format 1 still opens, and predicts by its equation from its own route table', async () => {
  const model = await loadModel(packageFile('test/formats/fixtures/line-1.model'));
  const answer = model.predict({ origin: 6001, destination: 6002 });
  expect(model.settings).toMatchObject({ model: 'line', timezone: 'America/Montreal' });
  expect(answer).toMatchObject({ version: 74, routeMetres: 2455, routeSeconds: 566 });
  expect(answer.prediction).toBeCloseTo(548.664 + 0.106536 * 2455, 2);
});

it('a model file that has learned open trips still gives the numbers that it gave', async () => {
  const model = await loadModel(packageFile('test/formats/fixtures/open-trips-1.model'));
  const questions = [{}, { destination: 6018 }, { destination: 6018, elapsed: 600 }];
  const answers = questions.map((asked) => model.predict({ origin: 6079, time: '2019-04-16T08:00:00Z', ...asked }));
  expect(answers).toMatchObject([
    { prediction: 670.0772946071361, low: 225.42417948743798, high: 1513.351926393209 },
    { prediction: 216.64690597145224, low: 130.19697074472418, high: 422.94558799946884 },
    { prediction: 919.9032836912806, low: 613.8557116511192, high: 2648.373889438867 },
  ]);
});

const { path, write } = scratchFolder();

it.each([
  // 10 + 2 × heat², and 5 more when wet.
  ['batch-linear-1.model', [18, 23, 33].map((power) => expect.closeTo(power, 9))],
  // Whether that is over 20.
  ['batch-tree-1.model', ['0', '1', '1']],
])('the batch model %s of format 1 still opens, and predicts as it did', async (name, expected) => {
  const [rows, out] = [write('rows.csv', 'heat,air\n2,dry\n2,wet\n3,wet\n'), path('out.jsonl')];
  await predictFiles(packageFile(`test/formats/fixtures/${name}`), [rows], { out });
  const lines = readFileSync(out, 'utf8').trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).prediction)).toEqual(expected);
});

it('a model file that remembers several series still gives the numbers that it gave', async () => {
  const model = await loadModel(packageFile('test/formats/fixtures/series-memory-2.model'));
  const answer = model.predict({ time: '2024-01-01T03:25:00Z', values: { a: 1, b: 0, machine: 'm3' } });
  expect(answer).toMatchObject({ prediction: 31.867465571074927, low: 30.342348375947093, high: 33.48640317888449 });
});
