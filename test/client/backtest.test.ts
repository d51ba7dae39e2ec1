import { expect, it } from 'vitest';
import { backtest, loadModel } from '../../client/index.ts';
import { Random } from '../../lib/base/random.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

it('backtests a file of readings, and the model that it saves has found their rule', async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 2000 }, () => 30 * random.next()).map((heat) => `${heat},${500 - 2 * heat}`);
  const saveModel = scratch.path('plant.model');
  const file = scratch.write('plant.csv', ['heat,power', ...rows].join('\n'));
  const report = await backtest(file, { target: 'power', model: 'sgd', saveModel });
  expect(report.rows).toMatchObject({ read: 2000, predicted: 2000 });
  const model = await loadModel(saveModel);
  const { prediction, version } = model.predict({ values: { heat: 10 } });
  expect([Math.round(prediction), version, model.settings.target]).toEqual([480, report.version, 'power']);
  expect(() => model.predict({ values: { wind: 3 } })).toThrow(/needs at least one of heat/);
});
